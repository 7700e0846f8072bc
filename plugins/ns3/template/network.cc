// Two named nodes on a link. Make it your own network.
#include <ns3/command-line.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <simgate/ns3.h>

using namespace ns3;

int main(int argc, char** argv) {
  Time delay = MilliSeconds(2);
  CommandLine commandLine;
  commandLine.AddValue("delay", "of the link", delay);
  commandLine.Parse(argc, argv);

  NodeContainer nodes(2);
  PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", StringValue("8Mbps"));
  link.SetChannelAttribute("Delay", TimeValue(delay));
  InternetStackHelper().Install(nodes);
  Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(link.Install(nodes));

  simgate::BindNode("house", nodes.Get(0));
  simgate::BindNode("utility", nodes.Get(1));
  simgate::SetLookahead(delay);

  Simulator::Run();
  Simulator::Destroy();
}
