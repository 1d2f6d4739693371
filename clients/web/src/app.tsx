import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { useDaemon } from "./ui/context";
import { Empty } from "./ui/controls";
import { type Keys, pressKey } from "./ui/keys";
import { ClipsView } from "./views/clips/clips_view";
import { Library, useFileDrop } from "./views/clips/library";
import { FollowersView } from "./views/followers_view";
import { IntegralView } from "./views/integral/integral_view";
import { MapView } from "./views/map/map_view";
import { LinkStatus, NoticeList, TokenForm } from "./views/status";
import { StrokesView } from "./views/strokes/strokes_view";
import { Transport, transportKeys } from "./views/transport/transport";

const TITLES = {
  map: "Tempo map",
  integral: "Integral",
  clips: "Clips",
  strokes: "Strokes",
  followers: "Followers",
};
type ViewName = keyof typeof TITLES;
const VIEWS = Object.keys(TITLES) as ViewName[];

/** The view that the address names. */
function useViewName(): ViewName {
  const hash = useSignal(location.hash);
  useEffect(() => {
    const read = () => (hash.value = location.hash);
    addEventListener("hashchange", read);
    return () => removeEventListener("hashchange", read);
  }, []);
  return VIEWS.find((name) => `#${name}` === hash.value) ?? "map";
}

/** Keys that work anywhere, unless the focus is on something with its own use for them. */
function usePageKeys(keys: Keys): void {
  useEffect(() => {
    const press = (event: KeyboardEvent) => {
      const taken = event.key === " " ? "input, select, button" : "input, select";
      const repeatable = event.ctrlKey || event.metaKey;
      if ((event.target as Element).matches(taken) || (event.repeat && !repeatable)) return;
      pressKey(keys, event);
    };
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  }, []);
}

function View({ name, library }: { name: ViewName; library: Library }) {
  const { link, loaded, refusal } = useDaemon();
  if (link.value === "refused") return <Empty title="This page may not follow">{refusal}</Empty>;
  if (!loaded.value) return <Empty title="Connecting">Waiting for tactusd.</Empty>;
  const views = {
    map: <MapView />,
    integral: <IntegralView />,
    clips: <ClipsView library={library} />,
    strokes: <StrokesView />,
    followers: <FollowersView />,
  };
  return views[name];
}

export function App() {
  const daemon = useDaemon();
  const library = useMemo(() => new Library(daemon), []);
  const current = useViewName();
  const dropping = useFileDrop((files) => {
    location.hash = "clips";
    void library.upload(files);
  });
  const viewKeys = VIEWS.map((name, index) => [index + 1, () => (location.hash = name)] as const);
  usePageKeys({ ...transportKeys(daemon), ...Object.fromEntries(viewKeys) });
  return (
    <>
      <Transport />
      <nav aria-label="Views">
        {VIEWS.map((name) => (
          <a key={name} href={`#${name}`} aria-current={name === current ? "page" : undefined}>
            {TITLES[name]}
          </a>
        ))}
        <TokenForm />
        <LinkStatus />
      </nav>
      <main class={`${current}-view`}>
        <View name={current} library={library} />
      </main>
      <NoticeList />
      {dropping.value && <div class="drop">Drop sound files to add them as clips</div>}
    </>
  );
}
