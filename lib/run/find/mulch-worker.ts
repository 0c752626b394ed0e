// The script of a thread that helps to find files. Its first message says that it is ready.
import { parentPort, workerData } from 'node:worker_threads';
import { Scanner, type ScannerSetup, type Task } from './scanner.js';

const scanner = new Scanner(workerData as ScannerSetup);

parentPort?.on('message', (task: Task) => {
  const findings = scanner.scan(task);
  // An error would lose its class and its cause on the way, so such a task is handed back.
  parentPort?.postMessage(
    findings.items.some((item) => item instanceof Error) ? undefined : findings,
  );
});
parentPort?.postMessage(undefined);
