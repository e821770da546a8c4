#include "planner/core/memory_budget.h"

#include <QTemporaryDir>
#include <cmath>
#include <fstream>
#include <vector>

#include "planner/core/errors.h"
#include "planner/core/operating_system.h"
#include "tests/support/suite.h"

namespace sunward {

class MemoryBudgetTest : public QObject {
  Q_OBJECT

  /// Of a process in these groups, on a system with these files under /sys/fs/cgroup.
  static double limit_of(const std::string& memberships,
                         const std::vector<std::pair<std::string, std::string>>& files) {
    const QTemporaryDir scratch;
    const std::filesystem::path folder = scratch.path().toStdString();
    std::ofstream(folder / "memberships") << memberships;
    for (const auto& [name, text] : files) {
      std::filesystem::create_directories((folder / name).parent_path());
      std::ofstream(folder / name) << text << '\n';
    }
    return cgroup_memory_bytes(folder / "memberships", folder);
  }

 private slots:
  void the_least_limit_of_nested_groups_counts() {
    QCOMPARE(limit_of("0::/system.slice/slurmstepd.scope/job_7/step_0\n",
                      {{"system.slice/memory.max", "9000000000"},
                       {"system.slice/slurmstepd.scope/job_7/memory.max", "4000000000"},
                       {"system.slice/slurmstepd.scope/job_7/step_0/memory.max", "max"},
                       {"system.slice/slurmstepd.scope/job_8/memory.max", "1000"}}),
             4e9);
    QCOMPARE(limit_of("0::/user.slice/run.scope\n",
                      {{"user.slice/run.scope/memory.high", "2000000000"}}),
             2e9);
  }

  void version_1_has_a_tree_for_memory() {
    QCOMPARE(
        limit_of("5:cpu,cpuacct:/other\n4:memory:/slurm/uid_1/job_7/step_0\n1:name=systemd:/\n",
                 {{"memory/memory.limit_in_bytes", "9223372036854771712"},
                  {"memory/slurm/uid_1/job_7/memory.limit_in_bytes", "3000000000"},
                  {"memory/other/memory.limit_in_bytes", "1000"}}),
        3e9);
  }

  void a_container_sees_its_own_group_as_the_root() {
    QCOMPARE(limit_of("4:memory:/docker/abc\n", {{"memory/memory.limit_in_bytes", "500000000"}}),
             5e8);
    QCOMPARE(limit_of("0::/\n", {{"memory.max", "max"}}), HUGE_VAL);
  }

  void what_the_process_has_already_counts() {
    const RunOptions options{.memory_budget_bytes = std::size_t(resident_bytes() + 150e6)};
    require_memory(100e6, options, "This", "less");
    const std::vector<char> taken(100'000'000, 1);
    QVERIFY_THROWS_EXCEPTION(LimitError, require_memory(100e6, options, "This", "less"));
    QCOMPARE(taken.back(), 1);
  }
};

SUNWARD_SUITE(MemoryBudgetTest);

}  // namespace sunward

#include "memory_budget_test.moc"
