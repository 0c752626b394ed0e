// The script of a thread that helps to find files. Its first message says that it is ready.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Scanner, type ScannerSetup, type Task } from './scanner.js';

function serve(port: MessagePort, scanner: Scanner): void {
  port.on('message', (task: Task) => {
    const findings = scanner.scan(task);
    // An error would lose its class and its cause on the way, so such a task is handed back.
    port.postMessage(findings.items.some((item) => item instanceof Error) ? undefined : findings);
  });
  port.postMessage(undefined);
}

// The build runs this script outside a thread, to store its compiled form.
if (parentPort) serve(parentPort, new Scanner(workerData as ScannerSetup));
