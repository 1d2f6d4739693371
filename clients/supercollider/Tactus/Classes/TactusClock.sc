// A TempoClock whose beats are the daemon's.
//
// TempoClock's own scheduler knows only steady tempos, so here it is just an alarm that counts in
// seconds. Three things happen in the order of their logical times: a task is due, the song jumps,
// or a newer horizon takes over.
TactusClock : TempoClock {
	const defaultPort = 9740, watchInterval = 0.05;
	// In beats: how far two horizons may disagree, and a wrap may miss, without being a locate.
	const horizonSlack = 0.25, jumpSlack = 1e-3;

	var <latency = 0, <>quantum = 1, <>onChange, <>onRefusal;
	var connection, tasks, alarm, lastGrid, announced;
	var horizon, offset, run, arrivals, handledUntil, hasLocked = false;

	*new { |host = "127.0.0.1", port, token|
		var address = NetAddr(host, port ? defaultPort);
		^super.new(1, 0, 0).prConnect(address, token)
	}

	state { ^connection.state }
	isPlaying { ^run.isPlayingAt(this.prToDaemon(this.seconds)) }

	latency_ { |seconds|
		latency = seconds ? 0;
		this.prSetAlarm;
	}

	stop {
		if(this.isRunning) { connection.close };
		super.stop;
	}

	// Time

	tempo { ^run.tempoAt(this.prToDaemon(this.seconds)) }
	beatDur { ^this.tempo.reciprocal }
	beats { ^if(thisThread.clock === this) { thisThread.beats } { this.secs2beats(this.seconds) } }
	elapsedBeats { ^this.secs2beats(Main.elapsedTime) }
	secs2beats { |secs| ^run.beatAt(this.prToDaemon(secs)) }
	beats2secs { |beats| ^this.prToLocal(run.timeOf(beats)) }

	// Bars

	beatsPerBar { ^horizon.meterAt(this.beats).beatsPerBar }
	baseBar { ^horizon.meterAt(this.beats).bar }
	baseBarBeat { ^horizon.meterAt(this.beats).beat }

	beats2bars { |beats|
		var meter = horizon.meterAt(beats);
		^(beats - meter.beat) / meter.beatsPerBar + meter.bar
	}

	bars2beats { |bars|
		var meter = horizon.meterOfBar(bars);
		^(bars - meter.bar) * meter.beatsPerBar + meter.beat
	}

	// The grid is noted for the schedAbs that follows, so that a locate can place the task anew.
	nextTimeOnGrid { |quant = 1, phase = 0, referenceBeat|
		var beat = this.prOnGrid(referenceBeat ?? { this.beats }, quant, phase);
		lastGrid = beat -> [quant, phase];
		^beat
	}

	// Scheduling

	// What an Event schedules while it plays is the end of its note.
	sched { |delta, item|
		var isRelease = item.isFunction and: { currentEnvironment.isKindOf(Event) };
		if(delta.isNumber) { this.prAdd(this.beats + delta, item, nil, isRelease) };
	}

	schedAbs { |beat, item|
		var grid = if(lastGrid.notNil and: { lastGrid.key == beat }) { lastGrid.value };
		lastGrid = nil;
		this.prAdd(beat, item, grid);
	}

	clear { |releaseNodes = true| tasks.clear(releaseNodes) }

	// Private: the connection calls these

	prReceiveHorizon { |next, nextOffset|
		var time = Main.elapsedTime - if(hasLocked, latency, 0);
		arrivals.add((time: time, horizon: next, offset: nextOffset));
		this.prSetAlarm;
	}

	prSongChanged { |kind, change, values, revision| onChange.value(kind, change, values, revision) }

	prRefused { |path, code, text|
		if(onRefusal.isNil) { "Tactus: %: %".format(path, text).warn };
		onRefusal.value(path, code, text);
	}

	prStateChanged { |state|
		if(state == \freewheeling) {
			"Tactus: no answer from %:%. Carrying on alone until tactusd is heard."
			.format(connection.address.ip, connection.address.port).warn;
		};
		this.changed(\state, state);
	}

	// Private

	prConnect { |address, token|
		permanent = true;
		tasks = TactusQueue.new;
		arrivals = List.new;
		announced = IdentityDictionary[\playing -> false];
		horizon = TactusHorizon.silent;
		offset = TactusOffset.new;
		run = horizon.runAt(0);
		handledUntil = -inf;
		alarm = { this.prWake; nil };
		connection = TactusConnection(this, address, token);
	}

	prToDaemon { |seconds| ^offset.toDaemon(seconds + latency) }
	prToLocal { |time| ^offset.toLocal(time) - latency }

	prOnGrid { |beat, quant, phase|
		var meter = horizon.meterAt(beat);
		if(quant == 0) { ^beat + phase };
		if(quant < 0) { quant = meter.beatsPerBar * quant.neg };
		if(phase < 0) { phase = phase % quant };
		^roundUp(beat - meter.beat - (phase % quant) - TactusPiece.sameBeat, quant) + meter.beat + phase
	}

	prAdd { |beat, task, grid, isRelease = false|
		if(beat == inf) { ^this };
		tasks.put(beat, task, grid, isRelease);
		this.prSetAlarm;
	}

	// What happens next, as time -> selector. A task on a loop's end belongs to the next lap.
	prNext {
		var next = this.prToLocal(run.end) -> \prJump;
		var due = tasks.nextBeat !? { |beat| this.beats2secs(beat) } ? inf;
		if(due + TactusPiece.sameTime < next.key) { next = due -> \prRunTask };
		if(arrivals.notEmpty and: { arrivals.first[\time] <= next.key }) {
			next = max(handledUntil, arrivals.first[\time]) -> \prTakeHorizon;
		};
		^next
	}

	prSetAlarm { |time|
		if(this.isRunning.not) { ^this };
		this.prClear;
		super.schedAbs(time ?? { min(this.prNext.key, Main.elapsedTime + watchInterval) }, alarm);
	}

	// An error in a task or a dependant cuts this short, so the alarm is set before they run too.
	prWake {
		var next = this.prNext, now = Main.elapsedTime;
		this.prSetAlarm(now);
		if(next.key <= now) {
			handledUntil = max(handledUntil, next.key);
			this.perform(next.value, next.key);
		} {
			thisThread.seconds = now;
			this.prAnnounce;
		};
		this.prSetAlarm;
	}

	prRunTask { |time|
		var beat = tasks.nextBeat, task, delta;
		thisThread.beats = beat;
		this.prAnnounce;
		// A dependant may have changed the queue.
		if(tasks.nextBeat != beat) { ^this };
		task = tasks.pop;
		delta = task.awake(beat, time, this);
		if(delta.isNumber) { this.prAdd(beat + delta, task) };
	}

	prJump { |time|
		var from = run.beatAt(run.end), end = run.end;
		run = horizon.runAfter(run);
		this.prCarryTasks(from, run.beatAt(end), jumpSlack, time);
	}

	prTakeHorizon { |time|
		var arrival = arrivals.removeAt(0), from = this.secs2beats(time);
		var slack = if(hasLocked, horizonSlack, jumpSlack);
		horizon = arrival[\horizon];
		offset = arrival[\offset];
		run = horizon.runAt(this.prToDaemon(time));
		hasLocked = true;
		this.prCarryTasks(from, this.secs2beats(time), slack, time);
	}

	// Tasks travel with the playhead, so none is skipped or left behind. They go round a loop by
	// its exact length. A locate moves them by whole quanta, which keeps them on the grid: by the
	// distance rounded down if that leaves none in the past, and otherwise rounded up.
	prCarryTasks { |from, to, slack, time|
		var distance = to - from;
		var laps = horizon.loopEnd !? { |end| distance.round(end - horizon.loopStart) } ? 0;
		var shift = roundUp(distance - slack, quantum);
		thisThread.seconds = time;
		if((distance - laps).abs < slack) {
			if(laps != 0) { tasks.move(_ + laps) };
			^this
		};
		if((tasks.nextBeat ? inf) + shift - quantum + slack >= to) { shift = shift - quantum };
		tasks.move { |beat, grid| if(grid.isNil) { beat + shift } { this.prOnGrid(to, *grid) } };
		this.changed(\locate, to);
	}

	prAnnounce {
		var playing = this.isPlaying;
		if(this.prIsNews(\playing, playing)) {
			if(playing.not) { this.prLetNotesEnd };
			this.changed(\playing, playing);
		};
		if(this.prIsNews(\meter, [this.beatsPerBar, this.baseBarBeat])) { this.changed(\meter) };
		if(this.prIsNews(\tempo, this.tempo.round(1e-6))) { this.changed(\tempo) };
	}

	prIsNews { |key, value|
		var old = announced[key];
		announced[key] = value;
		^old != value
	}

	// Beats stand still when the transport stops, which would leave notes hanging.
	prLetNotesEnd {
		var now = this.beats, beatDur = this.beatDur;
		tasks.takeReleases { |beat, task|
			SystemClock.sched((beat - now) * beatDur, { task.value; nil })
		};
	}
}
