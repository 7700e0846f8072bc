import simgate.Gateway;

// The path between one device and the control centre. OMNeT++'s core has no IP, so it is one channel.
module Flow
{
    parameters:
        string port;
        double bitErrorRate;
    submodules:
        sender: Gateway {
            inputPort = parent.port;
            headerLength = 30B; // UDP, IPv4 and PPP
        }
        receiver: Gateway {
            outputPort = parent.port;
        }
    connections allowunconnected:
        sender.out --> { datarate = 10Mbps; delay = 10ms; ber = parent.bitErrorRate; } --> receiver.in;
}

// A flow for each room of each building, with ports such as power2-11.
module Flows
{
    parameters:
        string quantity;
        double bitErrorRate;
    submodules:
        flow[2 * 11]: Flow {
            port = parent.quantity + string(1 + int(index / 11)) + "-" + string(1 + index % 11);
            bitErrorRate = parent.bitErrorRate;
        }
}

network Heating
{
    parameters:
        double bitErrorRate = default(0);
    submodules:
        temperatures: Flows { quantity = "temperature"; bitErrorRate = parent.bitErrorRate; }
        powers: Flows { quantity = "power"; bitErrorRate = parent.bitErrorRate; }
        blackouts: Flows { quantity = "blackout"; bitErrorRate = parent.bitErrorRate; }
}
