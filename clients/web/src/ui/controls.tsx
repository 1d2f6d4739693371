import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useDaemon } from "./context";
import { parseNumber, short } from "./format";
import { Icon, type IconName } from "./icon";

const FIELD_DIGITS = 4;

interface ButtonProps {
  label: string;
  /** Shown instead of the label. */
  icon?: IconName;
  /** Makes it a switch, which is lit when on. */
  on?: boolean;
  kind?: "primary" | "quiet" | "big";
  hint?: string;
  disabled?: boolean;
  onPress: () => void;
}

export function Button({ label, icon, on, kind, hint, disabled, onPress }: ButtonProps) {
  return (
    <button
      type="button"
      class={kind}
      aria-label={icon && label}
      aria-pressed={on}
      title={hint ?? (icon && label)}
      disabled={disabled}
      // A click leaves the focus where it was, so that Space still means play.
      onMouseDown={(event) => {
        if (!(document.activeElement instanceof HTMLInputElement)) event.preventDefault();
      }}
      onClick={onPress}
    >
      {icon ? <Icon name={icon} /> : label}
    </button>
  );
}

interface ChoiceProps<Option extends string> {
  label: string;
  options: readonly Option[];
  value: Option;
  onChoose: (option: Option) => void;
}

/** A row of buttons, one of them lit. */
export function Switch<Option extends string>(props: ChoiceProps<Option>) {
  const { label, options, value, onChoose } = props;
  return (
    <div class="joined" role="group" aria-label={label}>
      {options.map((option) => (
        <Button
          key={option}
          label={option}
          on={option === value}
          onPress={() => onChoose(option)}
        />
      ))}
    </div>
  );
}

export function Menu({ label, options, value, onChoose }: ChoiceProps<string>) {
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => {
        const chosen = currentTarget.value;
        // It shows the choice only once the daemon has agreed to it.
        currentTarget.value = value;
        onChoose(chosen);
      }}
    >
      {options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

interface NumberProps {
  label: string;
  value: number | undefined;
  placeholder?: string;
  disabled?: boolean;
  onEnter: (value: number) => void;
  /** Without it, the field may not be left empty. */
  onClear?: () => void;
}

/** Shows a value until the user types. Enter, or leaving it, hands the number on. Escape gives up. */
export function NumberField({ label, value, onEnter, onClear, ...rest }: NumberProps) {
  const { notices } = useDaemon();
  const typed = useSignal<string | undefined>(undefined);
  const commit = () => {
    const text = typed.peek()?.trim();
    typed.value = undefined;
    if (text === undefined) return;
    const number = parseNumber(text);
    if (number !== undefined) onEnter(number);
    else if (text === "") onClear?.();
    else notices.show("refusal", `${label}: “${text}” is not a number.`);
  };
  return (
    <input
      {...rest}
      class="number"
      aria-label={label}
      inputMode="decimal"
      autocomplete="off"
      value={typed.value ?? (value === undefined ? "" : short(value, FIELD_DIGITS))}
      onFocus={({ currentTarget }) => currentTarget.select()}
      onInput={({ currentTarget }) => (typed.value = currentTarget.value)}
      onBlur={commit}
      onKeyDown={({ key }) => {
        if (key === "Enter") commit();
        if (key === "Escape") typed.value = undefined;
      }}
    />
  );
}

interface ParentProps {
  children: ComponentChildren;
  class?: string;
}

/** A control under a caption. */
export function Captioned({ caption, children }: ParentProps & { caption: string }) {
  return (
    <label class="captioned">
      <span>{caption}</span>
      {children}
    </label>
  );
}

/** A number under a caption, which is also its name unless it is given one. */
export function Setting({ caption, label, ...field }: Omit<NumberProps, "label"> & SettingNames) {
  return (
    <Captioned caption={caption}>
      <NumberField label={label ?? caption} {...field} />
    </Captioned>
  );
}

interface SettingNames {
  caption: string;
  label?: string;
}

/** The controls inside work only while this page may edit. */
export function Editing({ children, class: name = "row" }: ParentProps) {
  return (
    <fieldset class={name} disabled={!useDaemon().mayEdit.value}>
      {children}
    </fieldset>
  );
}

export function Panel({ title, children, class: name = "" }: ParentProps & { title: string }) {
  return (
    <section class={`panel ${name}`} aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** What to do first, where there is nothing to show yet. */
export function Empty({ title, children }: ParentProps & { title: string }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}
