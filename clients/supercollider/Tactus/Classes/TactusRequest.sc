// A command that waits for its answer, or for all the pages of a list.
TactusRequest {
	var <path, action, isList, <deadline, pages;

	*new { |path, action, isList, deadline| ^super.newCopyArgs(path, action, isList, deadline) }

	// True once the answer is whole.
	take { |values|
		if(isList.not) { pages = [values]; ^true };
		pages = pages ?? { Array.newClear(values[1].asInteger) };
		pages.clipPut(values[0].asInteger - 1, values.drop(2));
		^pages.every(_.notNil)
	}

	finish { if(isList) { action.value(pages.flatten) } { action.valueArray(pages.first) } }
}
