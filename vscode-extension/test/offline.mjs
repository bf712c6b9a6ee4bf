// Runs a file of tests with no network but loopback. Where the system does not allow that, it says so and goes on.
import { spawnSync } from 'node:child_process';
import { browserPath, installEditor, PYTHON } from './code-server.mjs';

// A new network namespace starts with its loopback down. 0x8914 sets an interface's flags, and 1 is "up".
const LOOPBACK = "import fcntl, os, socket, struct, sys; fcntl.ioctl(socket.socket(), 0x8914, struct.pack('16sH22x', b'lo', 1)); os.execv(sys.argv[1], sys.argv[1:])";
const isolated = ['unshare', '--net', '--map-root-user', PYTHON, '-c', LOOPBACK];
const run = ([program, ...words], options) => spawnSync(program, words, options).status;

const isOffline = process.platform === 'linux' && run([...isolated, process.execPath, '--version']) === 0;
if (isOffline && browserPath) {
  installEditor();
} else {
  console.log('The network cannot be taken away here, so these tests run with it.');
}
const tests = [process.execPath, '--test', ...process.argv.slice(2)];
process.exit(run(isOffline ? [...isolated, ...tests] : tests, { stdio: 'inherit', env: { ...process.env, FAULTLENS_OFFLINE: isOffline ? '1' : '' } }) ?? 1);
