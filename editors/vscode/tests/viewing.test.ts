// These tests drive the second window. Those of the settings come last, since they trust the
// workspace.

import "./editor/panels";
import "./editor/following";
import "./editor/formats";
import "./editor/settings";
