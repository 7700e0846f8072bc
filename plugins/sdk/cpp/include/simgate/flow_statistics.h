#pragma once

#include <deque>
#include <unordered_map>

#include "simgate/messages.h"

namespace simgate {

/**
 * Counts what each flow sent, delivered and lost. Times are readings of the simulator's clock.
 *
 * Nothing shows whether a datagram that has not arrived is lost or still on its way. It is taken for lost once a later
 * one of its flow has arrived, or after 10 s. A simulator that can run on past the end finds out exactly: see freeze().
 */
class FlowStatistics {
 public:
  using Clock = std::int64_t;

  struct Flow {
    std::string name, from, to;
    /// As TCP is: it loses only what noteLost() names.
    bool isReliable = false;
    /// Whether the table has a row for it.
    bool isListed = true;
  };

  /// Returns its index. A flow that sends nothing has a row too.
  std::uint32_t add(Flow flow);
  /// Numbers the message in its flow.
  void noteSent(Message& message, std::uint32_t flow, Clock now);
  /// The same in the flow "FROM -> TO", which is added on first use.
  void noteSent(Message& message, Clock now);
  /// Once for each receiver.
  void noteDelivered(const Message& message, Clock now);
  /// It is known to be dropped. Should it arrive after all, it counts as delivered.
  void noteLost(std::uint32_t flow, std::uint64_t number);

  /// Marks the run's end. From now on, what arrives or is sent counts as in flight, and any other datagram as lost.
  void freeze();
  bool isFrozen() const { return frozen; }

  /// How many of those that noteLost() named have not arrived.
  std::uint64_t knownLosses(std::uint32_t flow) const { return rows[flow].knownLosses; }
  /// The value for the output `statistics`: a record with a record for each flow.
  Value table(Clock now, Clock unitsPerSecond) const;

 private:
  enum class Fate : std::uint8_t { Unknown, Lost, Delivered, InFlight };

  struct Row {
    Flow flow;
    /// By the messages' numbers.
    std::vector<Fate> fates;
    /// When those were sent that follow the last one to arrive.
    std::deque<Clock> awaited;
    std::uint64_t knownLosses = 0;
    std::uint64_t copies = 0;
    Clock leastDelay = 0, mostDelay = 0;
    double totalDelay = 0;
  };

  std::uint64_t inFlight(const Row& row, Clock lostBefore) const;

  std::vector<Row> rows;
  std::unordered_map<std::string, std::uint32_t> pairs;
  bool frozen = false;
};

}  // namespace simgate
