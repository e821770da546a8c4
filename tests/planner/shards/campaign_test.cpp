#include "planner/shards/campaign.h"

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/shards/study_rows.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

class CampaignTest : public QObject {
  Q_OBJECT

  using Files = std::vector<std::filesystem::path>;

  static ToyMission toy() {
    ToyMission toy = drill_corridor();
    toy.mission.waypoints[0].name = "=\"Drill\", 5 cm\nØst";
    toy.mission.faults = {{"Stall", 2000, 20000, 100}};
    toy.mission.planner.risk_bound = 0.3;
    return toy;
  }

  static SweepSpec spec() {
    return {{parse_axis("start.energy_wh=0,900,2100"), parse_axis("rover.drive_w=100,200")}, 30};
  }

  static std::filesystem::path shard(const ToyOnDisk& disk, const std::string& name, Shard which,
                                     const SweepSpec& study = spec()) {
    sweep_to_file(disk.pipeline, disk.mission, study, {disk.path(name), which}, {});
    return disk.path(name);
  }

 private slots:
  void merged_sweeps_equal_the_single_run() {
    const ToyOnDisk disk(toy());
    const std::string single =
        csv_of(run_sweep(disk.pipeline, disk.mission, spec(), points_of(spec()), {}));
    sweep_to_file(disk.pipeline, disk.mission, spec(), {disk.path("all.csv")}, {});
    QCOMPARE(read_text_file(disk.path("all.csv")), decode_text(single));
    QVERIFY(!std::filesystem::exists(disk.path("all.csv.partial")));
    for (const int count : {1, 2, 4, 7}) {
      Files files;
      for (int index = count; index > 0; --index) {
        files.push_back(shard(disk, std::to_string(10 * count + index), {index, count}));
      }
      const MergedShards merged = merge_shards(files, {});
      QCOMPARE(merged.csv, single);
      QCOMPARE(csv_of(std::get<SweepResult>(merged.result)), single);
    }
  }

  void merged_trials_equal_the_single_run() {
    ToyOnDisk disk(toy());
    const auto policy = disk.pipeline.policy(disk.mission, PolicyKind::online, {});
    const TrialOptions options{.count = 500, .seed = 9};
    const TrialSummary single = run_trials(*policy, options, {});
    Files files;
    for (const int index : {3, 1, 2}) {
      files.push_back(disk.path(std::to_string(index) + ".csv"));
      trials_to_file(*policy, options, {files.back(), Shard{index, 3}}, {});
    }
    const auto merged = std::get<TrialSummary>(merge_shards(files, {}).result);
    QVERIFY(single.lost > 0);
    QCOMPARE(merged.trials, 500);
    QCOMPARE(merged.losses_by_waypoints, single.losses_by_waypoints);
    QCOMPARE(merged.successes_by_waypoints, single.successes_by_waypoints);
    QVERIFY(merged.mean_reward_interval.low == single.mean_reward_interval.low);
    QVERIFY(merged.forecast.predicted_risk == single.forecast.predicted_risk);
  }

  void a_shard_cut_anywhere_resumes_to_the_same_rows() {
    const ToyOnDisk disk(toy());
    const std::filesystem::path file = shard(disk, "one.csv", {1, 1});
    const std::string whole = read_text_file(file);
    const std::string expected = merge_shards({file}, {}).csv;
    const std::size_t first_row = whole.find(",checksum\n") + 10;
    for (std::size_t size = first_row; size < whole.size(); size += 83) {
      write_atomically(file, whole.substr(0, size));
      SUNWARD_VERIFY_REFUSED(merge_shards({file}, {}), "Run it again");
      std::int64_t kept = 0;
      sweep_to_file(disk.pipeline, disk.mission, spec(),
                    {file, Shard{}, [&](std::int64_t rows) { kept = rows; }}, {});
      QCOMPARE(kept, std::count(whole.begin() + first_row, whole.begin() + size, '\n'));
      QCOMPARE(merge_shards({file}, {}).csv, expected);
    }
  }

  void a_changed_digit_is_never_believed() {
    const ToyOnDisk disk(toy());
    const std::filesystem::path file = shard(disk, "one.csv", {1, 1});
    const std::string expected = merge_shards({file}, {}).csv;
    std::string bytes = read_text_file(file);
    bytes[bytes.find(",complete,1,") + 10] = '0';
    write_atomically(file, bytes);
    SUNWARD_VERIFY_REFUSED(merge_shards({file}, {}), "damaged");
    QCOMPARE(merge_shards({shard(disk, "one.csv", {1, 1})}, {}).csv, expected);
  }

  void strangers_are_refused() {
    ToyOnDisk disk(toy());
    const std::filesystem::path first = shard(disk, "1.csv", {1, 2});
    const auto with = [&](const std::filesystem::path& other) {
      return merge_shards({first, other}, {});
    };
    SUNWARD_VERIFY_REFUSED(merge_shards({first}, {}), "one is missing: 2.");
    SUNWARD_VERIFY_REFUSED(with(first), "is shard 1/2, and so is");
    SUNWARD_VERIFY_REFUSED(with(shard(disk, "third.csv", {2, 3})), "one of 3 shards, not of 2");
    SUNWARD_VERIFY_REFUSED(with(disk.path("times.csv")), "is not a shard");
    SUNWARD_VERIFY_REFUSED(with(disk.path("none.csv")), "is missing");

    SweepSpec reseeded = spec();
    reseeded.seed = 2;
    SUNWARD_VERIFY_REFUSED(with(shard(disk, "seed.csv", {2, 2}, reseeded)), "differs in seed");

    // The same mission elsewhere is welcome, unless one of its light maps differs.
    QCOMPARE(refusal_of([&] { with(shard(ToyOnDisk(toy()), disk.path("far.csv"), {2, 2})); }), "");
    ToyMission lit = toy();
    lit.set_light(2, 3, 4, 1);
    SUNWARD_VERIFY_REFUSED(with(shard(ToyOnDisk(lit), disk.path("lit.csv"), {2, 2})), "other data");

    disk.mission.rover.wait_w += 1;
    SUNWARD_VERIFY_REFUSED(with(shard(disk, "2.csv", {2, 2})),
                           "another mission (it differs at rover.wait_w)");
  }

  void other_files_are_never_overwritten() {
    ToyOnDisk disk(toy());
    const std::string before = read_text_file(shard(disk, "1.csv", {1, 2}));
    SUNWARD_VERIFY_REFUSED(shard(disk, "1.csv", {2, 2}), "holds results of shard 1/2");
    SUNWARD_VERIFY_REFUSED(shard(disk, "times.csv", {1, 2}), "is not a shard");
    {
      const ShardAppender other_run(disk.path("1.csv"));
      SUNWARD_VERIFY_REFUSED(shard(disk, "1.csv", {1, 2}), "another run");
    }
    disk.mission.rover.wait_w += 1;
    SUNWARD_VERIFY_REFUSED(shard(disk, "1.csv", {1, 2}), "another mission");
    QCOMPARE(read_text_file(disk.path("1.csv")), before);
  }
};

SUNWARD_SUITE(CampaignTest);

}  // namespace sunward::test

#include "campaign_test.moc"
