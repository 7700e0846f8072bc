// PHOLD as a bare event loop, with no models, ports or links: the limit for any simulator. See models/phold.ts.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <queue>

struct Hop {
  double time;
  uint32_t process, token;
  bool operator<(const Hop& other) const { return time > other.time; }
};

int main(int, char** words) {
  const double stop = atof(words[1]);
  const uint32_t processes = atoi(words[2]), tokens = atoi(words[3]), longestHold = atoi(words[4]);
  const uint32_t neighbours[] = {1, 37, 411, 3571};
  std::priority_queue<Hop> hops;
  const auto arrive = [&](double time, uint32_t process, uint32_t token) {
    token = (token * 1103515245u + 12345u) & 0x3fffffff;
    hops.push({time + 1 + (token >> 8) % longestHold, process, token});
  };
  for (uint32_t i = 0; i < tokens; i++) arrive(0, i, i);

  long count = 0;
  uint32_t checksum = 0;
  const auto began = std::chrono::steady_clock::now();
  while (hops.top().time <= stop) {
    const Hop hop = hops.top();
    hops.pop();
    count++;
    checksum = (checksum + hop.token) & 0x3fffffff;
    arrive(hop.time, (hop.process + neighbours[hop.token >> 28]) % processes, hop.token);
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
  printf("{\"seconds\": %.9f, \"units\": %ld, \"result\": [%ld, %u]}\n", took.count(), count, count, checksum);
}
