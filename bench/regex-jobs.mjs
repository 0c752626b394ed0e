// Regular expressions, beside ripgrep and sd. Each is a pattern, a replacement and an input.
const PATTERNS = [
  ['Copyright \\(c\\) (\\d{4})', 'Copyright $1', 'code'],
  ['import (\\w+) as (\\w+)', 'import $2', 'code'],
  ['\\s+$', '', 'code'],
  ['[ \\t]+$', '', 'code'],
  ['(\\w+)@(\\w+)\\.com', '$2 at $1', 'code'],
  ['"([^"]*)"', '<$1>', 'code'],
  ['\\b\\d{1,3}\\.\\d{1,3}\\.\\d{1,3}\\.\\d{1,3}\\b', 'IP', 'code'],
  ['https?://[^/ ]+', 'URL', 'code'],
  ['(\\w+)Error', '$1 fault', 'code'],
  ['.*TODO.*', '', 'code'],
  ['^\\s+', '', 'code'],
  ['\\b(var|let|const) (\\w+) =', '$1 $2 :=', 'code'],
  ['(?i)todo|fixme|hack', 'NOTE', 'code'],
  ['([a-z])([A-Z])', '$1-$2', 'code'],
  ['\\b0x[0-9a-fA-F]+\\b', 'HEX', 'code'],
  ['(\\d+)\\.(\\d+)', '$2.$1', 'code'],
  ['^(\\d+\\.\\d+)\\.\\d+\\.\\d+', '$1.0.0', 'access'],
  ['\\[(\\d+)/(\\w+)/(\\d{4}):', '[$3-$2-$1 ', 'access'],
  ['"(GET|POST) (\\S+) [^"]*" 404', '$1 $2', 'access'],
  ['\\d+', 'N', 'access'],
];

// ripgrep and sd take \w, \d, \s and \b in the Unicode sense, so a few lines can differ.
export const REGEX_JOBS = Object.fromEntries(
  PATTERNS.map(([pattern, replacement, input]) => [
    `-E \`${pattern.replaceAll('|', '\\|')}\``,
    {
      ours: `mulch -E '${pattern}' '${replacement}' < $${input}`,
      peers: {
        rg: {
          run: `rg --passthru -r '${replacement}' '${pattern}' < $${input}`,
          differs: true,
        },
        sd: { run: `sd '${pattern}' '${replacement}' < $${input}`, differs: true },
      },
      against: ['rg'],
    },
  ]),
);
