import type { Followers_Row } from "#schema/results";
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { useDaemon } from "../ui/context";
import { Panel } from "../ui/controls";

const REFRESH_MS = 1000;
const HEADINGS = ["Name", "Address", "State", "Round trip", "Drift", "Error bound", "Xruns"];

function duration(microseconds: number): string {
  return microseconds < 1000
    ? `${microseconds.toFixed(0)} µs`
    : `${(microseconds / 1000).toFixed(2)} ms`;
}

function Follower({ row }: { row: Followers_Row }) {
  return (
    <tr>
      <th scope="row">{row.name}</th>
      <td>{row.address}</td>
      <td>
        <span class="lamp" data-state={row.state}>
          {row.state}
        </span>
      </td>
      <td>{duration(row.round_trip_us)}</td>
      <td>{row.drift_ppm.toFixed(1)} ppm</td>
      <td>± {duration(row.error_bound_us)}</td>
      <td>{row.xruns}</td>
    </tr>
  );
}

export function FollowersView() {
  const daemon = useDaemon();
  const rows = useSignal<Followers_Row[]>([]);
  useEffect(() => {
    const refresh = async () => {
      rows.value = (await daemon.ask({ followers: {} }))?.[0]?.followers?.followers ?? [];
    };
    void refresh();
    const timer = setInterval(() => void refresh(), REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <Panel title="Followers">
      <table>
        <thead>
          <tr>
            {HEADINGS.map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.value.map((row) => (
            <Follower key={`${row.name} ${row.address}`} row={row} />
          ))}
        </tbody>
      </table>
      <p class="hint">
        Each follower measures itself against the daemon’s clock. To add one, run{" "}
        <code>tactus-player --server {location.hostname}</code>.
      </p>
    </Panel>
  );
}
