// Bars count from 0 here, as on a TempoClock, and from 1 in the daemon.
TactusMeter {
	var <bar, <beat, <beatsPerBar;

	*read { |values|
		var bar, beats, beatsPart, numerator, denominator;
		#bar, beats, beatsPart, numerator, denominator = values;
		^super.newCopyArgs(bar - 1.0, beats + beatsPart, 4 * numerator / denominator)
	}
}
