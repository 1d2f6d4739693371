import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Daemon } from "../daemon/daemon";

export const DaemonContext = createContext<Daemon | undefined>(undefined);

export function useDaemon(): Daemon {
  const daemon = useContext(DaemonContext);
  if (!daemon) throw new Error("this component must be inside a DaemonContext");
  return daemon;
}
