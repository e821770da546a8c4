#include "planner/sky/packed_maps.h"

#include "planner/core/chance.h"
#include "tests/support/property.h"
#include "tests/support/suite.h"

namespace sunward::test {

class PackedMapsTest : public QObject {
  Q_OBJECT

 private slots:
  void every_value_comes_back_as_it_was() {
    QVERIFY(holds_for_seeds(100, [](std::uint64_t seed) {
      constexpr int kCells = 5;
      constexpr int kBlock = PackedMaps::kBlockSamples;
      const int samples = 1 + int(seed % 100);
      Chance chance(seed, 0);
      const std::array<std::uint16_t, 6> choices{
          0, 0, 1, 25000, PackedMaps::kWhole - 1, PackedMaps::kWhole};
      std::vector<std::uint16_t> maps(std::size_t(kCells) * samples);
      for (std::size_t i = 0; i < maps.size(); ++i) {
        maps[i] = i % kCells == 0 ? 0 : choices[int(chance.uniform() * choices.size())];
      }
      const PackedMaps packed(kCells, maps);
      for (CellIndex cell = 0; cell < kCells; ++cell) {
        std::vector<int> zeros(samples);
        for (int begin = 0; begin < samples; begin += kBlock) {
          packed.for_each_zero_run(cell, begin, std::min(begin + kBlock, samples),
                                   [&](int from, int to) {
                                     while (from < to) ++zeros.at(from++);
                                   });
        }
        double sum = 0;
        for (int sample = 0; sample < samples; ++sample) {
          const int value = maps[sample * kCells + cell];
          RC_ASSERT(packed.at(cell, sample) == value);
          RC_ASSERT(zeros[sample] == int(value == 0));
          sum += double(value) / PackedMaps::kWhole;
        }
        RC_ASSERT(std::abs(packed.sums()[cell] - sum) < 1e-4);
      }
    }));
  }
};

SUNWARD_SUITE(PackedMapsTest);

}  // namespace sunward::test

#include "packed_maps_test.moc"
