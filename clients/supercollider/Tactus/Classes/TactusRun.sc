// The pieces from one locate or wrap to the next, which comes at `end`. The last piece is straight,
// and a run carries on past both its ends, so within it beats and times convert one to one.
TactusRun {
	var pieces, <end;

	*new { |pieces, end| ^super.newCopyArgs(pieces, end) }

	beatAt { |time| ^this.prPieceAt(time).beatAt(time) }
	tempoAt { |time| ^this.prPieceAt(time).tempoAt(time) }
	isPlayingAt { |time| ^this.prPieceAt(time).isPlaying }

	// The beat at which the transport stands is played when it starts again: inf, if it never does.
	timeOf { |beat|
		var reached = beat + TactusPiece.sameBeat;
		pieces.do { |piece, index|
			var next = pieces[index + 1];
			if(piece.isPlaying) {
				if(next.isNil) { ^piece.timeOf(beat) };
				if(reached < next.beat) { ^piece.timeOf(beat, next.start) };
			} {
				if(reached < piece.beat) { ^piece.start };
			}
		};
		^inf
	}

	prPieceAt { |time|
		pieces.reverseDo { |piece| if(piece.start <= (time + TactusPiece.sameTime)) { ^piece } };
		^pieces.first
	}
}
