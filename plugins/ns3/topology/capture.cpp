#include "capture.h"

#include <ns3/simulator.h>

#include <filesystem>

#include "simgate/error.h"

void Capture::Open() {
  std::error_code toldBelow;
  std::filesystem::create_directories(std::filesystem::path(path).parent_path(), toldBelow);
  file.Open(path, std::ios::out);
  RequireSound();
  const bool swapsBytes = false, countsNanoseconds = true;
  file.Init(linkType, ns3::PcapFile::SNAPLEN_DEFAULT, ns3::PcapFile::ZONE_DEFAULT, swapsBytes, countsNanoseconds);
  isOpen = true;
}

void Capture::Write(ns3::Ptr<const ns3::Packet> frame) {
  if (!isOpen || ns3::Simulator::Now() >= end) return;
  const std::int64_t time = ns3::Simulator::Now().GetNanoSeconds(), second = 1'000'000'000;
  file.Write(time / second, time % second, frame);
  RequireSound();
}

void Capture::Close() {
  if (!std::exchange(isOpen, false)) return;
  file.Close();
  RequireSound();
}

void Capture::RequireSound() const {
  if (file.Fail()) throw simgate::Error("cannot write " + path, "Is the disk full, or are too many files open?");
}
