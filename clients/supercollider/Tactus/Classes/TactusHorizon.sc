// One /tactus/horizon message. Times are the daemon's, and tempos are in beats a second.
TactusHorizon {
	const headerSize = 12, pieceSize = 9, meterSize = 5;

	var <clockId, <made, <loopStart, <loopEnd, pieces, meters, end;

	*new { |values| ^super.new.init(values) }

	// Stands in until the daemon is heard: stopped at beat 0, at 120 BPM in 4/4.
	*silent { ^this.new((0 ! 10) ++ [1, 1] ++ (0 ! 7) ++ [120, 0] ++ [1, 0, 0, 4, 4]) }

	init { |values|
		var metersAt = values[10].asInteger * pieceSize + headerSize;
		clockId = values[0];
		made = values[2] + values[3];
		end = made + values[4];
		if(values[5] != 0) {
			loopStart = values[6] + values[7];
			loopEnd = values[8] + values[9];
		};
		pieces = values[headerSize..metersAt - 1].clump(pieceSize).collect(TactusPiece.read(_));
		meters = values[metersAt..].clump(meterSize).collect(TactusMeter.read(_));
	}

	runAt { |time|
		var first = this.prLast(pieces, { |piece| piece.isJump and: { piece.start <= time } });
		var run = this.prRunFrom(pieces.indexOf(first));
		while { run.end <= time } { run = this.runAfter(run) };
		^run
	}

	// Once the pieces are used up, only the loop makes new runs.
	runAfter { |run|
		var index = pieces.detectIndex { |piece| piece.isJump and: { piece.start >= run.end } };
		if(index.notNil) { ^this.prRunFrom(index) };
		^this.prEndless([TactusPiece(run.end, loopStart, run.tempoAt(run.end))])
	}

	meterAt { |beat| ^this.prLast(meters, { |meter| meter.beat <= (beat + TactusPiece.sameBeat) }) }
	meterOfBar { |bar| ^this.prLast(meters, { |meter| meter.bar <= bar }) }

	prRunFrom { |index|
		var run = pieces[index..].separate { |piece, next| next.isJump }.first;
		var jump = pieces[index + run.size];
		if(jump.isNil) { ^this.prEndless(run.add(run.last.straightFrom(end))) };
		^TactusRun(run.add(run.last.straightFrom(jump.start)), jump.start)
	}

	prEndless { |run|
		var wrap = if(loopEnd.notNil and: { run.last.isPlaying }) { run.last.timeOf(loopEnd) };
		^TactusRun(run, max(wrap ? inf, run.last.start))
	}

	// The last item that passes the test, or else the first.
	prLast { |items, test|
		items.reverseDo { |item| if(test.value(item)) { ^item } };
		^items.first
	}
}
