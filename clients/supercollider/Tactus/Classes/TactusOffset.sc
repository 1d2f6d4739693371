// How far the daemon's clock is ahead of Main.elapsedTime.
//
// No packet arrives before it is sent, so each probe bounds the offset from both sides. We keep the
// tightest bounds, loosen them as fast as two clocks can drift apart, and glide to their middle.
TactusOffset {
	const maxDrift = 200e-6, glideRate = 0.01, longestGlide = 0.05;
	// A lock takes a few probes if they agree closely, and many on a slow link or a busy machine.
	const fewProbes = 8, manyProbes = 50, closeBound = 0.002;

	var <clockId, lower, upper, measuredAt = 0, probes = 0, glideStart = 0, target = 0;
	var <isLocked = false;

	*new { |clockId| ^super.newCopyArgs(clockId, -inf, inf) }

	errorBound { ^(upper - lower) / 2 }

	// False if the probe shows that one of the clocks has been stepped.
	explains { |least, most|
		^(least < (upper + longestGlide)) and: { most > (lower - longestGlide) }
	}

	add { |least, most, now|
		var drift = (now - measuredAt).abs * maxDrift;
		var current = this.at(now);
		lower = max(lower - drift, least);
		upper = min(upper + drift, most);
		if(lower > upper) { lower = least; upper = most };
		target = (lower + upper) / 2;
		glideStart = if(isLocked and: { absdif(target, current) < longestGlide }, current, target);
		measuredAt = now;
		probes = probes + 1;
		if(probes >= if(this.errorBound < closeBound, fewProbes, manyProbes)) { isLocked = true };
	}

	at { |local| ^glideStart + (target - glideStart).clip2(max(0, local - measuredAt) * glideRate) }
	toDaemon { |local| ^local + this.at(local) }
	toLocal { |time| ^time - this.at(time - this.at(time - target)) }
}
