package simgate.inet;

import inet.mobility.contract.IMobility;
import inet.mobility.static.StationaryMobility;

// Without this, the namespace of a model's root package would apply.
@namespace(simgate);

//
// Stands where the ports positions and nodes last put it, and until then
// where a StationaryMobility would.
//
simple SimgateMobility extends StationaryMobility like IMobility
{
    parameters:
        @class(Mobility);
        // Its name in those ports. "^" is that of its host.
        string node = default("^");
}
