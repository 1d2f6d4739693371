// The conversation with one daemon: probes, the subscription, commands and their answers.
// Tells its listener of horizons, change events, refusals and its state.
TactusConnection {
	const lockingInterval = 0.02, lockedInterval = 0.1, silenceLimit = 1.5, greetingInterval = 1;
	const reportInterval = 3, answerLimit = 5, probesRemembered = 64;
	classvar lastTag = 0;

	var listener, <address, token, <state;
	var offset, horizon, receiver, prober, probes, requests, complaints;
	var heardAt, greetedAt, reportedAt, roundTrip = 0;

	*new { |listener, address, token| ^super.newCopyArgs(listener, address, token, \locking).init }

	init {
		probes = Array.newClear(probesRemembered);
		requests = List.new;
		heardAt = reportedAt = Main.elapsedTime;
		receiver = { |message, time, sender|
			if(sender == address) { this.prReceive(message[0].asString, message.drop(1), time) }
		};
		thisProcess.addOSCRecvFunc(receiver);
		CmdPeriod.add(this);
		this.prGreet;
		this.prStartProbing;
	}

	close {
		prober.stop;
		CmdPeriod.remove(this);
		thisProcess.removeOSCRecvFunc(receiver);
		this.prSend("/tactus/unsubscribe");
	}

	cmdPeriod { this.prStartProbing }

	// Floats go as text, which keeps all their digits.
	request { |words, arguments, action, isList = false|
		var path = "/tactus/" ++ words.asString.tr($ , $/);
		arguments = arguments.reject(_.isNil).collect { |value|
			if(value.isFloat) { value.asStringPrec(17) } { value }
		};
		requests.add(TactusRequest(path.asSymbol, action, isList, Main.elapsedTime + answerLimit));
		this.prSend(path, *arguments);
	}

	// Sending throws while the network is down, which must not end the probing.
	prSend { |...message| try { address.sendMsg(*message) } }

	prStartProbing {
		prober.stop;
		prober = Routine {
			loop {
				var isLocking = offset.notNil and: { offset.isLocked.not };
				this.prProbe;
				this.prKeepHouse(Main.elapsedTime);
				// Counted from the real time, so that a stall is not followed by a flood of probes.
				(Main.elapsedTime - thisThread.seconds
					+ if(isLocking and: { state != \freewheeling }, lockingInterval, lockedInterval)).wait;
			}
		}.play(SystemClock);
	}

	prProbe {
		lastTag = lastTag + 1 % 1000000;
		probes.wrapPut(lastTag, lastTag -> Main.elapsedTime);
		this.prSend("/tactus/ping", lastTag);
	}

	prKeepHouse { |now|
		if(now - heardAt > silenceLimit) {
			this.prEnter(\freewheeling);
			this.prGreetAgain(now);
		};
		if(state == \locked and: { now - reportedAt > reportInterval }) {
			reportedAt = now;
			this.prSend("/tactus/report", "SuperCollider", state, roundTrip * 1e6, 0,
				offset.errorBound * 1e6);
		};
		while { requests.notEmpty and: { requests.first.deadline < now } } {
			this.prTell(\prRefused, requests.removeAt(0).path, \unavailable,
				"No answer from %:%. Is tactusd running there?".format(address.ip, address.port));
		};
	}

	prGreet {
		greetedAt = Main.elapsedTime;
		token !? { this.prSend("/tactus/login", token) };
		this.prSend("/tactus/subscribe", 0, "horizon+event", 1, 0, "double");
	}

	prGreetAgain { |now| if(now - greetedAt > greetingInterval) { this.prGreet } }

	prEnter { |newState|
		if(newState != state) {
			state = newState;
			this.prTell(\prStateChanged, state);
		}
	}

	// Apart from our own thread, so that an error in a user's callback cannot end the probing.
	prTell { |selector ...arguments|
		SystemClock.sched(0, { listener.performList(selector, arguments); nil })
	}

	prReceive { |path, values, time|
		if(path.beginsWith("/tactus/event/")) {
			^listener.prSongChanged(path.basename.asSymbol, values[1], values.drop(2), values[0])
		};
		switch(path.asSymbol,
			'/tactus/pong', { this.prPong(time, *values) },
			'/tactus/horizon', { this.prHorizon(TactusHorizon(values)) },
			'/tactus/reply', { this.prReply(values[0], values.drop(1)) },
			'/tactus/error', { this.prError(*values) },
			'/tactus/warning', { "Tactus: %: %".format(*values).warn }
		);
	}

	prPong { |now, tag, clockId, seconds, fraction, held, subscribed|
		var probe = probes.wrapAt(tag.asInteger), least, most, wasLocked;
		if(probe.isNil or: { probe.key != tag }) { ^this };
		most = seconds + fraction - probe.value;
		least = seconds + fraction + held - now;
		roundTrip = most - least;
		heardAt = now;
		if(subscribed == 0) { this.prGreetAgain(now) };
		// The old offset lives on in the clock, with the horizon that it belongs to.
		if(offset.isNil or: { offset.clockId != clockId } or: { offset.explains(least, most).not }) {
			offset = TactusOffset(clockId);
			this.prEnter(\locking);
		};
		wasLocked = offset.isLocked;
		offset.add(least, most, now);
		if(wasLocked.not) { this.prOfferHorizon };
	}

	prHorizon { |next|
		if(horizon.isNil or: { next.clockId != horizon.clockId } or: { next.made > horizon.made }) {
			horizon = next;
			this.prOfferHorizon;
		}
	}

	prOfferHorizon {
		if(offset.isNil or: { offset.isLocked.not }) { ^this };
		if(horizon.isNil or: { horizon.clockId != offset.clockId }) { ^this };
		listener.prReceiveHorizon(horizon, offset);
		this.prEnter(\locked);
	}

	// Answers to one address come in the order of their requests.
	prWaiting { |path| ^requests.detect { |request| request.path == path } }

	prReply { |path, values|
		var request = this.prWaiting(path);
		if(request.notNil and: { request.take(values) }) {
			requests.remove(request);
			request.finish;
		}
	}

	// What we send unasked is sent again and again, so its refusal is shown once.
	prError { |path, code, text|
		if(requests.remove(this.prWaiting(path)).isNil) {
			if(complaints.asArray.includes(path)) { ^this };
			complaints = complaints.add(path);
		};
		listener.prRefused(path, code, text.asString);
	}
}
