// The beat is `beat + c1 t + c2 t^2 + c3 t^3`, t seconds after `start`. Before it, a straight line.
TactusPiece {
	const <sameBeat = 1e-6, <sameTime = 20e-6, maxIterations = 30, precision = 1e-9;

	var <start, <beat, c1, c2, c3, restingTempo, <isJump;

	*new { |start, beat, c1, c2 = 0, c3 = 0, restingTempo, isJump = false|
		^super.newCopyArgs(start, beat, c1, c2, c3, restingTempo, isJump)
	}

	*read { |values|
		var seconds, secondsPart, beats, beatsPart, c1, c2, c3, bpm, jump;
		#seconds, secondsPart, beats, beatsPart, c1, c2, c3, bpm, jump = values;
		^this.new(seconds + secondsPart, beats + beatsPart, c1, c2, c3, bpm / 60, jump != 0)
	}

	isPlaying { ^c1 > 0 }

	beatAt { |time|
		var t = time - start, curved = max(0, t);
		^beat + (c1 * t) + (curved.squared * (c2 + (c3 * curved)))
	}

	tempoAt { |time|
		var t = max(0, time - start);
		^if(this.isPlaying) { c1 + (t * ((2 * c2) + (3 * c3 * t))) } { restingTempo }
	}

	// By Newton's method, kept to times up to `end`, where the cubic is known to rise.
	timeOf { |target, end = inf|
		var time = min(end, start + ((target - beat) / c1));
		maxIterations.do {
			var next = min(end, time + ((target - this.beatAt(time)) / this.tempoAt(time)));
			if((next - time).abs < precision) { ^next };
			time = next;
		};
		^time
	}

	straightFrom { |time|
		var tempo = this.tempoAt(time);
		^TactusPiece(time, this.beatAt(time), if(this.isPlaying, tempo, 0), restingTempo: tempo)
	}
}
