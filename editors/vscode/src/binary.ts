// This module finds the server's binary.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export interface Places {
  /** This is a path, a name to look up on `PATH`, or nothing. */
  setting: string;
  /** This is the folder of the server inside the extension. */
  bundled: string;
  /** A relative path starts from here. It is absent unless the workspace is trusted. */
  workspace: string | undefined;
  searchPath: string;
}

/** A setting that names nothing is not passed over, since the user wants that very server. */
export function findBinary(places: Places): string | undefined {
  return candidates(places)
    .flatMap((file) => (process.platform === "win32" ? [`${file}.exe`, file] : [file]))
    .find(isExecutable);
}

function candidates({ setting, bundled, workspace, searchPath }: Places): string[] {
  // A relative entry would find a program in whatever folder is open.
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  if (setting === "") {
    return [bundled, ...folders].map((folder) => path.join(folder, "cfg-lsp"));
  }
  if (path.basename(setting) === setting) {
    return folders.map((folder) => path.join(folder, setting));
  }
  const file = setting.replace(/^~(?=[\\/])/, () => os.homedir());
  if (path.isAbsolute(file)) {
    return [file];
  }
  return workspace === undefined ? [] : [path.join(workspace, file)];
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
