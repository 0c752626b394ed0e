// The tests that compare the ways, with more calls.
process.env.MULCH_THOROUGH = '1';
await import('../../run/ways.test.mjs');
