#pragma once

#include <ns3/nstime.h>
#include <ns3/object.h>
#include <ns3/packet.h>
#include <ns3/pcap-file.h>

#include <string>

/// A pcap file of the frames on one medium, each at the time when its sending begins.
class Capture {
 public:
  /// Frames from `end` on are left out.
  Capture(std::string path, std::uint32_t linkType, ns3::Time end)
      : path(std::move(path)), linkType(linkType), end(end) {}

  /// Takes the frames of the source's trace PhyTxBegin, which may have further arguments.
  template <class... Further>
  void Watch(ns3::Ptr<ns3::Object> source) {
    source->TraceConnectWithoutContext("PhyTxBegin", ns3::MakeCallback(&Capture::Note<Further...>, this));
  }

  void Open();
  void Close();

 private:
  template <class... Further>
  void Note(ns3::Ptr<const ns3::Packet> frame, Further...) {
    Write(frame);
  }

  void Write(ns3::Ptr<const ns3::Packet> frame);
  void RequireSound() const;

  const std::string path;
  const std::uint32_t linkType;
  const ns3::Time end;
  ns3::PcapFile file;
  bool isOpen = false;
};
