#include "simgate/flow_statistics.h"

#include <algorithm>

namespace simgate {

std::uint32_t FlowStatistics::add(Flow flow) {
  rows.emplace_back().flow = std::move(flow);
  return static_cast<std::uint32_t>(rows.size() - 1);
}

void FlowStatistics::noteSent(Message& message, std::uint32_t flow, Clock now) {
  Row& row = rows[flow];
  message.flow = flow;
  message.number = row.fates.size();
  message.sentOnClock = now;
  row.fates.push_back(frozen ? Fate::InFlight : Fate::Unknown);
  row.awaited.push_back(now);
}

void FlowStatistics::noteSent(Message& message, Clock now) {
  const std::string name = message.from + " -> " + message.to;
  auto known = pairs.find(name);
  if (known == pairs.end()) known = pairs.emplace(name, add({name, message.from, message.to})).first;
  noteSent(message, known->second, now);
}

void FlowStatistics::noteDelivered(const Message& message, Clock now) {
  Row& row = rows[message.flow];
  Fate& fate = row.fates[message.number];
  if (fate == Fate::Lost) row.knownLosses--;
  if (frozen) {
    if (fate != Fate::Delivered) fate = Fate::InFlight;
    return;
  }
  fate = Fate::Delivered;
  while (row.awaited.size() > row.fates.size() - 1 - message.number) row.awaited.pop_front();
  const Clock delay = now - message.sentOnClock;
  row.leastDelay = row.copies++ == 0 ? delay : std::min(row.leastDelay, delay);
  row.mostDelay = std::max(row.mostDelay, delay);
  row.totalDelay += static_cast<double>(delay);
}

void FlowStatistics::noteLost(std::uint32_t flow, std::uint64_t number) {
  Row& row = rows[flow];
  Fate& fate = row.fates[number];
  if (fate == Fate::Delivered || fate == Fate::Lost) return;
  fate = Fate::Lost;
  row.knownLosses++;
}

void FlowStatistics::freeze() {
  frozen = true;
  for (Row& row : rows) {
    if (row.flow.isReliable) std::replace(row.fates.begin(), row.fates.end(), Fate::Unknown, Fate::InFlight);
  }
}

std::uint64_t FlowStatistics::inFlight(const Row& row, Clock lostBefore) const {
  const auto& fates = row.fates;
  if (frozen) return std::count(fates.begin(), fates.end(), Fate::InFlight);
  if (row.flow.isReliable) return std::count(fates.begin(), fates.end(), Fate::Unknown);
  const auto recent = row.awaited.end() - std::lower_bound(row.awaited.begin(), row.awaited.end(), lostBefore);
  return std::count(fates.end() - recent, fates.end(), Fate::Unknown);
}

Value FlowStatistics::table(Clock now, Clock unitsPerSecond) const {
  constexpr Clock patienceInSeconds = 10;
  const Clock lostBefore = now / patienceInSeconds < unitsPerSecond ? 0 : now - patienceInSeconds * unitsPerSecond;
  const auto seconds = [&](auto units) { return static_cast<double>(units) / static_cast<double>(unitsPerSecond); };
  Record table;
  for (const Row& row : rows) {
    if (!row.flow.isListed) continue;
    const std::uint64_t sent = row.fates.size(), underWay = inFlight(row, lostBefore);
    const std::uint64_t delivered = std::count(row.fates.begin(), row.fates.end(), Fate::Delivered);
    Record fields{{"from", row.flow.from},
                  {"to", row.flow.to},
                  {"sent", sent},
                  {"delivered", delivered},
                  {"lost", sent - delivered - underWay},
                  {"inFlight", underWay}};
    if (row.copies > 0) {
      fields.emplace_back("minDelay", seconds(row.leastDelay));
      fields.emplace_back("meanDelay", seconds(row.totalDelay / static_cast<double>(row.copies)));
      fields.emplace_back("maxDelay", seconds(row.mostDelay));
    }
    if (row.flow.to == "*" || row.copies > delivered) fields.emplace_back("copies", row.copies);
    table.emplace_back(row.flow.name, std::move(fields));
  }
  return table;
}

}  // namespace simgate
