// What a TactusClock asks of the daemon. Each change is heard one look-ahead later, by everyone.
+ TactusClock {
	// Any command, by its words

	send { |words ...arguments| connection.request(words, arguments) }
	ask { |words, arguments, action| connection.request(words, this.prListed(arguments), action) }

	askList { |words, arguments, action|
		connection.request(words, this.prListed(arguments), action, isList: true)
	}

	// TempoClock's setters

	tempo_ { |newTempo| this.setBpm(newTempo * 60) }
	etempo_ { |newTempo| this.tempo_(newTempo) }
	setTempoAtBeat { |newTempo| this.tempo_(newTempo) }
	setTempoAtSec { |newTempo| this.tempo_(newTempo) }
	beats_ { |beats| this.locate(beats) }
	beatsPerBar_ { |newBeatsPerBar| this.setMeterAtBeat(newBeatsPerBar, this.beats) }

	setMeterAtBeat { |newBeatsPerBar, beats|
		var bar = this.beats2bars(this.prOnGrid(beats, -1, 0)).round + 1;
		var denominator = [4, 8, 16, 32, 64].detect { |n| (newBeatsPerBar * n / 4).frac == 0 } ? 4;
		this.setMeter(bar, newBeatsPerBar * denominator / 4, denominator);
	}

	// Transport

	startTransport { |beat| this.send("transport play", beat) }
	stopTransport { |quant| this.send("transport stop", quant) }
	locate { |beat| this.send("transport locate", beat) }
	setLoop { |start, end| this.send("transport loop", start, end) }
	unloop { this.send("transport unloop") }

	// Live tempo

	bpm { ^this.tempo * 60 }
	setBpm { |bpm, quant| this.send("tempo set", bpm, quant) }
	ramp { |bpm, beats, shape, curve| this.send("tempo ramp", bpm, beats, shape, curve) }
	nudge { |beats| this.send("tempo nudge", beats) }
	tap { this.send("tempo tap") }
	followMap { this.send("tempo follow") }

	// The tempo map

	addMarker { |beat, bpm, shape, curve| this.send("map add", beat, bpm, shape, curve) }
	removeMarker { |beat| this.send("map remove", beat) }
	clearMap { |bpm| this.send("map clear", bpm) }
	setMeter { |bar, numerator, denominator| this.send("map meter", bar, numerator, denominator) }
	getMarkers { |action| this.askList("map list", [], { |values| action.value(values.clump(5)) }) }

	changeMarker { |beat, newBeat, bpm, shape, curve|
		this.send("map change", beat, newBeat, bpm, shape, curve)
	}

	// Clips and their warp markers

	addClip { |name| this.send("clip add", name) }
	loadClip { |name, file, beats, action| this.ask("clip load", [name, file, beats], action) }
	pinWarp { |clip, beat, seconds, action| this.ask("warp pin", [clip, beat, seconds], action) }
	removeWarp { |clip, beat| this.send("warp remove", clip, beat) }
	clearWarp { |clip| this.send("warp clear", clip) }

	getWarp { |clip, action|
		this.askList("warp list", [clip], { |values| action.value(values.clump(2)) })
	}

	undo { this.send("undo") }
	redo { this.send("redo") }

	// A String is itself an array, of characters.
	prListed { |arguments| ^if(arguments.isString) { [arguments] } { arguments.asArray } }
}
