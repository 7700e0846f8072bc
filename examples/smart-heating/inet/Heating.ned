// An ordinary INET network. Only omnetpp.ini knows of simgate.
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.inet.Router;
import inet.node.inet.StandardHost;

channel Line extends ned.DatarateChannel
{
    datarate = 10Mbps;
    delay = default(5ms);
}

module Building
{
    gates:
        inout uplink;
    submodules:
        router: Router;
        thermometer[11]: StandardHost;
        heater[11]: StandardHost;
    connections:
        router.pppg++ <--> uplink;
        for i=0..10 {
            thermometer[i].pppg++ <--> Line { delay = 1us; } <--> router.pppg++;
            heater[i].pppg++ <--> Line { delay = 1us; } <--> router.pppg++;
        }
}

network Heating
{
    parameters:
        double bitErrorRate = default(0);
    submodules:
        configurator: Ipv4NetworkConfigurator;
        building[2]: Building;
        internet: Router;
        control: StandardHost;
    connections:
        control.pppg++ <--> Line <--> internet.pppg++;
        for i=0..1 {
            building[i].uplink <--> Line { ber = parent.bitErrorRate; } <--> internet.pppg++;
        }
}
