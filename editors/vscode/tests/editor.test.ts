// These tests drive the installed extension, in this order. The workspace is untrusted until the last
// test, and names a server that does not exist, so every other test shows that this is ignored.

import "./editor/typing";
import "./editor/panels";
import "./editor/following";
import "./editor/formats";
import "./editor/commands";
import "./editor/settings";
