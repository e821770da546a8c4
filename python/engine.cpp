// The compiled half of the Python module: `planner/answers`, as text and arrays. It never calls
// Python from a job, so jobs run without the GIL. The package `sunward` does all the rest.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <mutex>

#include "planner/answers/havens_answer.h"
#include "planner/answers/layer_answer.h"
#include "planner/core/memory_budget.h"
#include "planner/core/threads.h"
#include "planner/core/version.h"
#include "planner/mission/mission_file.h"
#include "planner/site/light_maps.h"
#include "planner/site/practice.h"

namespace sunward {
namespace {

namespace py = pybind11;

/// One call's progress and warnings, for another thread to look at.
class PythonJob {
 public:
  const JobControl& control() const { return control_; }

  std::pair<std::string, double> progress() const {
    const std::scoped_lock lock(mutex_);
    return progress_;
  }

  void warn(const std::string& warning) {
    const std::scoped_lock lock(mutex_);
    warnings_.push_back(warning);
  }
  std::vector<std::string> warnings() const {
    const std::scoped_lock lock(mutex_);
    return warnings_;
  }

 private:
  mutable std::mutex mutex_;
  std::pair<std::string, double> progress_;
  std::vector<std::string> warnings_;
  JobControl control_{[this](std::string_view stage, double fraction) {
    const std::scoped_lock lock(mutex_);
    progress_ = {std::string(stage), fraction};
  }};
};

/// Maps of the planning grid, one after another.
struct PythonMaps {
  std::vector<float> values;
  GridGeometry grid;
  std::string crs;
  std::string unit;
  std::vector<UnixTime> times;
};

/// A mission that never changes, with the latest stages computed for it. Any thread may use it.
class PythonMission {
 public:
  PythonMission(LoadedMission loaded, const Pipeline& stages)
      : loaded_(std::move(loaded)), stages_(std::make_shared<Pipeline>(stages)) {}

  const Mission& mission() const { return loaded_.mission; }

  std::vector<std::string> warnings() const {
    std::vector<std::string> texts;
    for (const Problem& problem : loaded_.warnings) texts.push_back(problem.text());
    return texts;
  }

  std::unique_ptr<PythonMission> changed_to(Mission changed) const {
    return std::make_unique<PythonMission>(LoadedMission{std::move(changed), loaded_.warnings},
                                           *stages());
  }

  std::unique_ptr<PythonMission> saved(const std::filesystem::path& file, bool overwrite) const {
    const Overwrite consent{overwrite, {}, "Choose another name, or pass overwrite=True."};
    return changed_to(save_guarded(mission(), file, consent, stages()->options()));
  }

  /// As a command runs: a fresh subject sees the data files as they are now.
  auto run(PythonJob& job, const auto& work) {
    const auto subject = std::make_shared<Subject>(mission(), *stages());
    subject->gather_warnings(loaded_.warnings,
                             [&job](const std::string& warning) { job.warn(warning); });
    keep(std::shared_ptr<Pipeline>(subject, &subject->pipeline));
    return work(*subject, job.control());
  }

 private:
  std::shared_ptr<Pipeline> stages() const {
    const std::scoped_lock lock(mutex_);
    return stages_;
  }
  void keep(std::shared_ptr<Pipeline> stages) {
    const std::scoped_lock lock(mutex_);
    stages_ = std::move(stages);
  }

  LoadedMission loaded_;
  mutable std::mutex mutex_;
  std::shared_ptr<Pipeline> stages_;
};

Answer ask(PythonMission& mission, const std::string& question, const Arguments::Values& values,
           PythonJob& job) {
  return mission.run(job, [&](Subject& subject, const JobControl& control) {
    return put_question(question_named(question), Arguments(values), subject, control);
  });
}

void check(PythonMission& mission, PythonJob& job) {
  mission.run(job, [&](Subject& subject, const JobControl& control) {
    subject.site(control);
    subject.warn(haven_warnings(subject, control));
  });
}

PythonMaps layer(PythonMission& mission, const Arguments::Values& values, PythonJob& job) {
  return mission.run(job, [&](Subject& subject, const JobControl& control) {
    LayerAnswer found = layer_answer(Arguments(values), subject, control);
    std::string crs = found.projection.wkt();
    return PythonMaps{std::move(found.values), found.grid, std::move(crs), std::move(found.unit)};
  });
}

PythonMaps light(PythonMission& mission, PythonJob& job) {
  return mission.run(job, [&](Subject& subject, const JobControl& control) {
    const Site site = subject.site(control);
    const int count = site.light->sample_count();
    const std::size_t size = std::size_t(count) * site.light->cell_count;
    require_memory(double(size * sizeof(float)), subject.pipeline.options(), "All the light maps",
                   "a shorter mission, or one map at a time from layer(\"light\", time=...)");
    PythonMaps maps{.grid = site.terrain->grid, .unit = "W/m²"};
    maps.crs = site.terrain->projection.wkt();
    maps.times = site.light->times;
    maps.values.reserve(size);
    for (int sample = 0; sample < count; ++sample) {
      control.report("Unpacking light maps", double(sample) / count);
      const Layer<float> map = irradiance_w_m2(site, sample);
      maps.values.insert(maps.values.end(), map.begin(), map.end());
    }
    return maps;
  });
}

void raise_in_python(const char* name, const char* message) {
  const py::object type = py::module_::import("sunward._errors").attr(name);
  PyErr_SetObject(type.ptr(), py::bytes(message).attr("decode")("utf-8", "replace").ptr());
}

void translate_errors() {
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const InputError& error) {
      raise_in_python("InputError", error.what());
    } catch (const std::filesystem::filesystem_error& error) {
      raise_in_python("InputError", error.what());
    } catch (const LimitError& error) {
      raise_in_python("LimitError", error.what());
    }
  });
}

void bind_questions(py::module_& module) {
  py::class_<Option>(module, "Option")
      .def_readonly("name", &Option::name)
      .def_readonly("value_name", &Option::value_name)
      .def_readonly("help", &Option::help)
      .def_readonly("is_repeatable", &Option::is_repeatable);
  py::class_<Question>(module, "Question")
      .def_readonly("name", &Question::name)
      .def_readonly("summary", &Question::summary)
      .def_readonly("options", &Question::options);
  module.def("questions", [] { return all_questions(); });

  py::class_<Answer>(module, "Answer")
      .def("json", [](const Answer& answer) { return answer.json.text(); })
      .def("text", &Answer::text)
      .def("exit_status", [](const Answer& answer) { return int(answer.outcome); });
  // A buffer, and no `py::array`: pybind11 before 2.12 misreads the dtypes of NumPy 2.
  py::class_<PythonMaps>(module, "Maps", py::buffer_protocol())
      .def_buffer([](PythonMaps& maps) {
        return py::buffer_info(maps.values.data(), std::ssize(maps.values));
      })
      .def("grid",
           [](const PythonMaps& maps) {
             const GridGeometry& grid = maps.grid;
             return std::tuple(grid.rows, grid.columns, grid.x_min_m, grid.y_max_m, grid.cell_m);
           })
      .def_readonly("crs", &PythonMaps::crs)
      .def_readonly("unit", &PythonMaps::unit)
      .def_readonly("times", &PythonMaps::times);
  py::class_<PythonJob>(module, "Job")
      .def(py::init())
      .def("cancel", [](const PythonJob& job) { job.control().cancel(); })
      .def("progress", &PythonJob::progress)
      .def("warnings", &PythonJob::warnings);
}

void bind_mission(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> without_gil;
  py::class_<PythonMission>(module, "Mission")
      .def(py::init([](const std::filesystem::path& file, const std::optional<std::string>& text,
                       bool use_cache, bool allow_network, std::optional<std::size_t> bytes) {
        return std::make_unique<PythonMission>(
            text ? parse_mission(*text, file) : load_mission(file),
            Pipeline(RunOptions{use_cache, allow_network, bytes}));
      }))
      .def("file", [](const PythonMission& self) { return self.mission().file; })
      .def("text", [](const PythonMission& self) { return mission_text(self.mission()); })
      .def("warnings", &PythonMission::warnings)
      .def("with_settings",
           [](const PythonMission& self, const std::vector<std::string>& settings) {
             return self.changed_to(with_settings(self.mission(), settings));
           })
      .def("saved", [](const PythonMission& self, const std::filesystem::path& file,
                       bool overwrite) { return self.saved(file, overwrite); })
      .def("suggested",
           [](const PythonMission& self, const Answer& answer) {
             return answer.suggested ? self.changed_to(*answer.suggested) : nullptr;
           })
      .def("ask", ask, without_gil)
      .def("check", check, without_gil)
      .def("layer", layer, without_gil)
      .def("light", light, without_gil);
}

}  // namespace
}  // namespace sunward

PYBIND11_MODULE(_engine, module) {
  using namespace sunward;
  translate_errors();
  bind_questions(module);
  bind_mission(module);
  module.def("version", program_version);
  module.def("practice_text", [] { return mission_text(practice_mission()); });
  module.def("set_thread_count", set_thread_count);
}
