import { useSignal } from "@preact/signals";
import { useDaemon } from "../ui/context";
import { Button } from "../ui/controls";

const LINK_WORDS = {
  connecting: "Connecting",
  live: "Connected",
  lost: "Connection lost. Trying again",
  refused: "Refused",
};

export function LinkStatus() {
  const { link, hasEditRight } = useDaemon();
  const readOnly = link.value === "live" && !hasEditRight.value;
  return (
    <span class={`lamp ${readOnly ? "read-only" : link.value}`} role="status">
      {readOnly ? "Read-only" : LINK_WORDS[link.value]}
    </span>
  );
}

export function TokenForm() {
  const daemon = useDaemon();
  const token = useSignal("");
  const link = daemon.link.value;
  if (link !== "refused" && (link !== "live" || daemon.hasEditRight.value)) return null;
  const submit = (event: Event) => {
    event.preventDefault();
    daemon.login(token.value);
    token.value = "";
  };
  return (
    <form class="row" onSubmit={submit}>
      <input
        type="password"
        aria-label="Token"
        placeholder="Token"
        autocomplete="current-password"
        value={token.value}
        onInput={({ currentTarget }) => (token.value = currentTarget.value)}
      />
      <button>Unlock</button>
    </form>
  );
}

export function NoticeList() {
  const { notices } = useDaemon();
  return (
    <div class="notices">
      {notices.shown.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.kind}`} role="alert">
          <p>{notice.text}</p>
          <Button
            label="Dismiss"
            icon="cross"
            kind="quiet"
            onPress={() => notices.dismiss(notice)}
          />
        </div>
      ))}
    </div>
  );
}
