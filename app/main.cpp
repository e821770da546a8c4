#include "app/commands/command_line.h"
#include "app/controllers/run_window.h"

int main(int argc, char** argv) {
  return sunward::run_command_line(argc, argv, [&](const auto& mission, const auto& options) {
    return sunward::run_window(argc, argv, mission, options);
  });
}
