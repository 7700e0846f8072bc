package simgate;

// Without this, the namespace of a model's root package would apply.
@namespace(simgate);

//
// Joins a network to simgate's ports. Connect it in NED like any module, or
// name it in *.simgateGateways in the ini file and leave the NED files alone.
// Paths start at the gateway's parent module.
//
simple Gateway
{
    parameters:
        @display("i=block/socket");

        // Each value on this input becomes a message that leaves by the gate out,
        string inputPort = default("");
        // or one that arrives at this gate, such as "queue.in",
        string targetGate = default("");
        // or the value of these @mutable parameters of modules or channels, such as "source.interval".
        string targetParameter = default("");

        // Each message that arrives at the gate in leaves on this output,
        string outputPort = default("");
        // and so does each value of this signal, such as "sink.lifetime".
        string sourceSignal = default("");
        // The output gets { from, to, value, sent } in place of the value.
        bool envelope = default(false);

        // It sends and receives for this node of the ports send and received. "^" is the module that holds it.
        string node = default("");
        // This field of a new message is set to the parameter address of the destination's gateway.
        string destinationField = default("");

        // payload: a message carries any value as bytes, which add to its length.
        // fields: a value is a record of the message's own fields.
        string encoding @enum("payload", "fields") = default("payload");
        string messageClass = default("omnetpp::cPacket");
        // Set in each new message, such as {destAddr: 3}.
        volatile object messageFields = default({});
        int headerLength @unit(B) = default(0B);
        // The payload's length, whatever the value. Negative: that of the encoded value.
        int payloadLength @unit(B) = default(-1B);
    gates:
        input in @loose;
        output out @loose;
}
