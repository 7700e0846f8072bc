package simgate.inet;

import inet.applications.contract.IApp;

// Without this, the namespace of a model's root package would apply.
@namespace(simgate);

//
// What the UDP and the TCP application share. With no port of its own, it
// sends and receives for its host through the ports send and received.
//
simple SimgateApp
{
    parameters:
        @display("i=block/socket");
        @lifecycleSupport;

        // Each value on this input goes to destAddress: a node, an address as INET spells it, or "*".
        string inputPort = default("");
        string destAddress = default("");
        // Each value that arrives leaves on this output,
        string outputPort = default("");
        // or { from, to, value, sent } does.
        bool envelope = default(false);
        // The payload's length, whatever the value. Negative: that of the encoded value.
        int payloadLength @unit(B) = default(-1B);

        // Its name in the ports send and received. "^" is that of its host.
        string node = default(this.inputPort == "" && this.outputPort == "" ? "^" : "");
        // Negative: it takes any free port, and is no destination.
        int localPort = default(this.outputPort == "" && this.node == "" ? -1 : 5000);
        // Negative: the localPort of the destination's application for send, or else 5000.
        int destPort = default(-1);

        @signal[packetSent](type=inet::Packet);
        @signal[packetReceived](type=inet::Packet);
        @statistic[packetSent](title="packets sent"; record=count,"sum(packetBytes)","vector(packetBytes)"; interpolationmode=none);
        @statistic[packetReceived](title="packets received"; record=count,"sum(packetBytes)","vector(packetBytes)"; interpolationmode=none);
        @statistic[endToEndDelay](title="end-to-end delay"; source="dataAge(packetReceived)"; unit=s; record=stats,vector; interpolationmode=none);
    gates:
        input socketIn;
        output socketOut;
}

// A datagram for each value.
simple SimgateUdpApp extends SimgateApp like IApp
{
    @class(UdpApplication);
}

// A connection to each destination, opened at the start for destAddress and otherwise by the first value.
simple SimgateTcpApp extends SimgateApp like IApp
{
    @class(TcpApplication);
    // At a shutdown, how long it waits for its connections to close, and then for the last segment to leave.
    double stopOperationTimeout @unit(s) = default(2s);
    double stopOperationExtraTime @unit(s) = default(100ms);
}
