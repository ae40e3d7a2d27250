// These tests drive the installed extension in one window, and `viewing.test.ts` in a second, since
// a window keeps only one core busy. The workspace is untrusted, and names a server that does not
// exist, so every test also shows that this is ignored.

import "./editor/typing";
import "./editor/commands";
