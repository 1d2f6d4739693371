import { render } from "preact";
import { App } from "./app";
import { FONT } from "./chart/pen";
import { Daemon } from "./daemon/daemon";
import { DaemonContext } from "./ui/context";

const daemon = new Daemon(new URL("api/socket", location.href).href.replace(/^http/, "ws"));

// A canvas does not draw its text again when a font arrives.
void document.fonts.load(FONT).finally(() => {
  render(
    <DaemonContext.Provider value={daemon}>
      <App />
    </DaemonContext.Provider>,
    document.body,
  );
});
