// What Max's js object gives a script, as far as ours uses it.

type Atom = number | string;

declare let outlets: number;
declare const jsarguments: Atom[];
declare const messagename: string;
declare function outlet(index: number, message: Atom[]): void;
declare function error(text: string): void;
declare function arrayfromargs(values: IArguments): Atom[];
