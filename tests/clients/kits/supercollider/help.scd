// Reports what TactusClock's help file and its methods do not have in common.
var path = TactusClock.filenameSymbol.asString.dirname.dirname +/+ "HelpSource/Classes/TactusClock.schelp";
var tree = SCDoc.parseFileFull(path), documented = Set[\new], own = Set[\new];
var visit = { |node|
	if(node.id == \METHODNAMES) { documented.addAll(node.children.collect { |name| name.text.asSymbol }) };
	node.children.do(visit);
};

visit.value(tree);
own.addAll(TactusClock.methods.collect { |method| method.name.asGetter });
~say.(\undocumented, *(own - documented).reject { |name|
	"^pr[A-Z]".matchRegexp(name.asString) or: { TempoClock.findRespondingMethodFor(name).notNil }
	or: { TempoClock.findRespondingMethodFor(name.asSetter).notNil }
}.asArray);
~say.(\unknown, *(documented - own).asArray);
