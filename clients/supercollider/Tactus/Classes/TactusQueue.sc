// The tasks that wait on a TactusClock, by beat.
TactusQueue {
	var entries;

	*new { ^super.newCopyArgs(PriorityQueue.new) }

	nextBeat { ^entries.topPriority }

	// `grid` is the [quant, phase] that the task was started with, if any.
	put { |beat, task, grid, isRelease = false|
		entries.put(beat, (task: task, grid: grid, isRelease: isRelease));
		this.prMark(task, beat);
	}

	pop {
		var task = entries.pop[\task];
		this.prMark(task, nil);
		^task
	}

	// Moves each task to the beat that `function` gives for its own beat and its grid.
	move { |function|
		this.prDrain { |beat, entry|
			var grid = entry[\grid];
			this.put(function.value(beat, grid), entry[\task], grid, entry[\isRelease]);
		}
	}

	// Takes out the ends of notes, and hands each to `function` with its beat.
	takeReleases { |function|
		this.prDrain { |beat, entry|
			if(entry[\isRelease]) { function.value(beat, entry[\task]) } { entries.put(beat, entry) }
		}
	}

	clear { |releaseNodes|
		this.prDrain { |beat, entry| entry[\task].removedFromScheduler(releaseNodes) }
	}

	prDrain { |function|
		var old = entries;
		entries = PriorityQueue.new;
		while { old.notEmpty } { function.value(old.topPriority, old.pop) };
	}

	// Routine:reschedule reads this slot, which has no setter: TempoClock's primitives fill it in.
	prMark { |task, beat| if(task.isKindOf(Thread)) { task.slotPut(\nextBeat, beat) } }
}
