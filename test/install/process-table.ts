import { execFileSync } from "node:child_process";

function processTable() {
  const query = 'Get-CimInstance Win32_Process | % { "$($_.ProcessId) $($_.ParentProcessId)" }';
  const [command, ...args] =
    process.platform === "win32"
      ? ["powershell", "-Command", query]
      : ["ps", "-A", "-o", "pid=,ppid="];
  const lines = execFileSync(command, args, { encoding: "utf8" }).trim().split("\n");
  return lines.map((line) => line.trim().split(/\s+/).map(Number));
}

export function descendantsOf(parent, table = processTable()) {
  return table
    .filter(([, ppid]) => ppid === parent)
    .flatMap(([pid]) => [pid, ...descendantsOf(pid, table)]);
}
