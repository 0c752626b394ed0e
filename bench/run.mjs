// usage: npm run bench -- [--mib SIZE] [--runs N] [--keep FOLDER] [--baseline CHECKOUT]
//   [--tree FOLDER [--names LIST]] [PATTERN for job names]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { inputMakers } from './inputs.mjs';
import { JOBS } from './jobs.mjs';
import { HARD_REGEX_JOBS, REGEX_JOBS } from './regex-jobs.mjs';
import { REPOSITORY_JOBS } from './repository-jobs.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    mib: { type: 'string', default: '1024' },
    runs: { type: 'string', default: '3' },
    keep: { type: 'string' },
    baseline: { type: 'string' },
    tree: { type: 'string' },
    names: { type: 'string', default: 'kmem_cache_zalloc,sk_buff_head,before,c' },
  },
});
const folder = path.resolve(values.keep ?? fs.mkdtempSync(path.join(os.tmpdir(), 'mulch-bench-')));
const makers = {
  ...inputMakers(Number(values.mib) * 2 ** 20),
  tree: (copy) => bash(`cp -a "$ORIGINAL" '${copy}'; sync`),
};
const [RARE, STYLED, COMMON, EXTENSION] = values.names.split(',');
const jobs = { ...JOBS, ...(values.tree && REPOSITORY_JOBS) };
const env = {
  PATH: `${folder}/bin:${process.env.PATH}`,
  HOME: folder,
  XDG_STATE_HOME: `${folder}/state`,
  BENCH: import.meta.dirname,
  LC_ALL: 'C',
  ORIGINAL: path.resolve(values.tree ?? '.'),
  ...{ RARE, STYLED, COMMON, EXTENSION },
  ...Object.fromEntries(
    Object.keys(makers).map((name) => [name, `${folder}/${name}-${values.mib}`]),
  ),
};
// A quick command is repeated until it has run this long, because its single times scatter more.
const LEAST_SECONDS = 3;

function bash(script, prefix = []) {
  const [program, ...args] = [...prefix, 'bash', '--norc', '-o', 'pipefail', '-c', script];
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd: folder,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  if (status !== 0) throw new Error(`failed: ${script.slice(0, 200)}\n${stderr}`);
  return { stdout: stdout.trim(), stderr: stderr.trim() };
}

const isInstalled = (name) =>
  ['replacestream', 'replace-in-file', 'floor', 'baseline'].includes(name) ||
  bash(`command -v ${name.split(' ')[0]} || true`).stdout !== '';

const megabytesOf = (kib) => Math.round((kib * 1024) / 1e6);

/** A first run, which also warms the cache: a checksum of the result, and the largest process's memory. */
function inspect(job, command) {
  const canWeigh = fs.existsSync('/usr/bin/time');
  if (job.prepare) bash(job.prepare);
  if (job.once) {
    const { stderr } = bash(`(${command}) > /dev/null`, ['/usr/bin/time', '-f', '%e %M']);
    const [seconds, kib] = stderr.split('\n').at(-1).split(' ').map(Number);
    return { times: [seconds], megabytes: megabytesOf(kib) };
  }
  const script = job.result ? `(${command}); ${job.result}` : `(${command})`;
  const { stdout, stderr } = bash(
    `${script} | ${job.unordered ? 'sort |' : ''} cksum`,
    canWeigh ? ['/usr/bin/time', '-f', '%M'] : [],
  );
  return {
    checksum: stdout,
    megabytes: canWeigh ? megabytesOf(Number(stderr.split('\n').at(-1))) : '?',
  };
}

/** Bash takes the time, so that starting the shell is not counted. */
function time(job, command) {
  if (job.prepare) bash(job.prepare);
  return Number(bash(`TIMEFORMAT=%R; time { ${command}; } > /dev/null`).stderr.split('\n').at(-1));
}

function measure(job) {
  // The library's jobs take it from this checkout.
  const hasBaseline = values.baseline && !job.ours.includes('$BENCH');
  const baseline = { run: `PATH=${folder}/baseline:$PATH; ${job.ours}`, differs: true };
  const commands = { ours: { run: job.ours }, ...(hasBaseline && { baseline }), ...job.peers };
  const text = JSON.stringify(job);
  for (const [name, make] of Object.entries(makers)) {
    if (text.includes(`$${name}`) && !fs.existsSync(env[name])) make(env[name]);
  }
  const results = {};
  for (const [who, { run, differs }] of Object.entries(commands)) {
    if (who !== 'ours' && !isInstalled(who)) {
      console.error(`${who} is not installed, and is left out`);
      continue;
    }
    try {
      results[who] = {
        run,
        times: [],
        ...inspect(differs ? { ...job, result: undefined } : job, run),
      };
    } catch (error) {
      if (who !== 'baseline') throw error;
      console.error('the baseline cannot do the next job, and is left out');
    }
    if (!differs && results[who].checksum !== results.ours.checksum)
      throw new Error(`the output of ${who} differs from ours: ${run}`);
  }
  const needsMore = ({ times }) =>
    !job.once &&
    (times.length < Number(values.runs) ||
      (times.length < 41 && times.reduce((a, b) => a + b) < LEAST_SECONDS));
  // In turns, so that a slow minute of the machine falls on all alike.
  for (let open; (open = Object.values(results).filter(needsMore)).length > 0;) {
    for (const result of open) result.times.push(time(job, result.run));
  }
  for (const result of Object.values(results))
    result.seconds = result.times.sort((a, b) => a - b)[result.times.length >> 1];
  return results;
}

const figure = (number) => String(Number(number.toPrecision(3)));

function row(name, job, all) {
  const { ours, ...peers } = all[name];
  const ratios = [...(job.against ?? []), 'baseline'].flatMap((against) => {
    const [, jobName = name, who] = /^(?:(.*): )?(.*)$/.exec(against);
    const other = all[jobName]?.[who];
    return other
      ? `${(ours.seconds / other.seconds).toPrecision(2)} × ${who === 'ours' ? `"${jobName}"` : who + (jobName === name ? '' : ` in "${jobName}"`)}`
      : [];
  });
  const others = Object.entries(peers).map(
    ([who, { seconds, megabytes }]) =>
      `${who} ${figure(seconds)}${megabytes > 100 ? ` (${megabytes} MB)` : ''}`,
  );
  return `| ${[name, figure(ours.seconds), ours.megabytes, others.join(', '), ratios.join('; ')].join(' | ')} |`;
}

function linkCommands(name, checkout) {
  fs.rmSync(`${folder}/${name}`, { recursive: true, force: true });
  fs.mkdirSync(`${folder}/${name}`, { recursive: true });
  for (const command of ['mulch', 'filetree', 'lines', 'replall', 'restbak'])
    fs.symlinkSync(`${checkout}/dist/bin/${command}.js`, `${folder}/${name}/${command}`);
}

try {
  // The copy of the tree is not kept, because the last job has left it edited.
  if (values.tree) fs.rmSync(env.tree, { recursive: true, force: true });
  linkCommands('bin', `${import.meta.dirname}/..`);
  if (values.baseline) linkCommands('baseline', path.resolve(values.baseline));
  const versions = ['sed', 'grep', 'rg', 'sd', 'wc', 'find', 'fdfind']
    .filter(isInstalled)
    .map((name) => bash(`${name} --version`).stdout.split('\n')[0]);
  console.log(
    `${os.availableParallelism()} × ${os.cpus()[0].model}, ${os.type()} ${os.release()}, Node ${process.version}; streams of ${values.mib} MiB`,
  );
  console.log(
    `${versions.join(', ')}\n\n| job | seconds | MB | peers, in seconds | our time |\n|---|--:|--:|---|---|`,
  );
  const all = {};
  for (const [name, job] of Object.entries(jobs).filter(([name]) =>
    new RegExp(positionals[0] ?? '').test(name),
  )) {
    all[name] = measure(job);
    console.log(row(name, job, all));
  }
  for (const [kind, patterns] of Object.entries({ everyday: REGEX_JOBS, hard: HARD_REGEX_JOBS })) {
    const ratios = Object.keys(patterns).flatMap((name) =>
      all[name]?.rg ? all[name].ours.seconds / all[name].rg.seconds : [],
    );
    const mean = ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
    if (ratios.length > 0)
      console.log(
        `\nThe geometric mean of the ${ratios.length} ${kind} patterns is ${mean.toPrecision(2)} × rg.`,
      );
  }
} finally {
  if (!values.keep) fs.rmSync(folder, { recursive: true, force: true });
}
