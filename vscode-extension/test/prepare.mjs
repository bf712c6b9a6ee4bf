// Downloads the editor ahead of the tests, so that two files of tests can then run at once.
import { browserPath, installEditor } from './code-server.mjs';

if (browserPath && process.platform === 'linux') {
  installEditor();
}
