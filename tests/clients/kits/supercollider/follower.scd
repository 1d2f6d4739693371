// Follows a daemon with a Pbind, and reports to the test. Arguments: the two ports, and a token.
var daemonPort = thisProcess.argv[0].asInteger;
var test = NetAddr("127.0.0.1", thisProcess.argv[1].asInteger);
var say = { |...words| test.sendMsg("/message", *words) };
var watch = { |changed, what, value|
	if(what == \state) { say.(what, value) };
	if(what == \playing) { say.(what, value.binaryValue) };
};

t = TactusClock("127.0.0.1", daemonPort, thisProcess.argv[2]);
t.addDependant(watch);
t.onChange = { |kind, change, values, revision| say.(\event, kind, revision, change, *values) };
~say = say;
~test = test;

// The bundle's timetag is the event's logical time, just as a server would get it.
Pbind(\dur, 1, \play, {
	test.sendBundle(t.latency, ["/tick", t.beats, t.bar + 1, t.beatInBar + 1, t.bpm])
}).play(t, quant: 1);

OSCFunc({ |message| message[1].asString.interpret }, "/evaluate", test).permanent_(true);
OSCFunc({ |message| say.(\error, *message.drop(1)) }, "/tactus/error").permanent_(true);
test.sendMsg("/hello");
