#include "widgets/figure/figure_options.h"

#include <algorithm>

#include "planner/answers/answer.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/trade/sweep_axis.h"

namespace sunward {
namespace {

const UserLayer* own_layer(const std::string& name, const Mission& mission) {
  const auto own = std::ranges::find_if(mission.layers, [&](const UserLayer& layer) {
    return layer.name == name || layer.file == name;
  });
  return own == mission.layers.end() ? nullptr : &*own;
}

LayerKind required_layer(const std::string& name, const std::string& key) {
  if (const std::optional<LayerKind> kind = layer_named(name)) return *kind;
  throw InputError("", key,
                   in_quotes(name) + " is not a layer of the mission, nor one of " + layer_names());
}

std::size_t required_choice(const std::string& name, const std::vector<std::string>& names,
                            const std::string& key) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError("", key, in_quotes(name) + " is not one of " + joined(names, ", "));
  return std::size_t(found - names.begin());
}

ColourChoice colour_choice(const std::string& text, const std::string& key) {
  QStringList words = QString::fromStdString(text).split(',');
  ColourChoice choice;
  if (words.size() % 2 == 1) {
    choice.map = ColourMap(required_choice(words.takeFirst().trimmed().toStdString(),
                                           {kColourMapNames.begin(), kColourMapNames.end()}, key));
  }
  if (words.isEmpty()) return choice;
  const auto end_of = [](const QString& word) {
    return plain_number(word.trimmed().toStdString());
  };
  const auto is_end = [&](const QString& word) { return word.trimmed().isEmpty() || end_of(word); };
  choice.low = end_of(words[0]);
  choice.high = end_of(words[1]);
  if (words.size() > 2 || !std::ranges::all_of(words, is_end) ||
      choice.low.value_or(-HUGE_VAL) >= choice.high.value_or(HUGE_VAL)) {
    throw InputError("", key,
                     in_quotes(text) + " is no scale with a rising range, such as inferno,0,20");
  }
  return choice;
}

}  // namespace

FigureOptions figure_options(const FigureSpec& spec) {
  const auto part = FigurePart(
      spec.part.empty() ? 0 : required_choice(spec.part, kFigurePartNames, "figure.part"));
  return {part,
          int(spec.width_px),
          int(spec.frames),
          spec.extent_m,
          spec.width_mm,
          spec.height_mm,
          spec.type_pt,
          {spec.view_azimuth_deg, spec.view_elevation_deg, spec.exaggeration},
          QString::fromStdString(spec.credit)};
}

Picture figure_picture(Picture picture, const FigureSpec& spec) {
  const Mission& mission = *picture.scene.mission;
  LayerSettings settings;
  if (!spec.layers.empty()) settings = layers_named(spec.layers, mission, "figure.layers");
  settings.shown.insert({LayerKind::context, LayerKind::relief});
  settings.colours = colours_named(spec.colours, mission, "figure.colours");
  settings.charge_wh = picture.settings.charge_wh;
  settings.tool = picture.settings.tool;
  picture.settings = settings;
  picture.hidden = Picture().hidden;
  for (const Detail detail : details_named(spec.show, "figure.show")) picture.hidden.erase(detail);
  picture.hidden.merge(details_named(spec.hide, "figure.hide"));
  if (!picture.shows(Detail::pinned_plan)) picture.scene.pinned = nullptr;
  const TimeSpan span = time_span(picture);
  picture.time = std::min(span.to, span.from + spec.elapsed_s.value_or(0));
  return picture;
}

LayerSettings layers_named(const std::vector<std::string>& names, const Mission& mission,
                           const std::string& key) {
  LayerSettings settings{.shown = {}};
  for (const UserLayer& own : mission.layers) settings.hidden_user_files.insert(own.file);
  for (const std::string& name : names) {
    if (const UserLayer* own = own_layer(name, mission)) {
      settings.hidden_user_files.erase(own->file);
      continue;
    }
    const std::size_t sign = name.find('=');
    const LayerKind kind = required_layer(name.substr(0, sign), key);
    for (const LayerKind other : settings.shown) {
      if (other == kind || !info_of(other).is_colour() || !info_of(kind).is_colour()) continue;
      throw InputError("", key,
                       name + " and " + info_of(other).name + " both colour the map; choose one");
    }
    settings.shown.insert(kind);
    if (sign == std::string::npos) continue;
    const double opacity = settings.opacities[kind] =
        plain_number(name.substr(sign + 1)).value_or(-1);
    if (opacity < 0 || opacity > 1)
      throw InputError("", key, in_quotes(name) + " needs an opacity from 0 to 1");
  }
  return settings;
}

std::map<std::string, ColourChoice> colours_named(const std::vector<std::string>& choices,
                                                  const Mission& mission, const std::string& key) {
  std::map<std::string, ColourChoice> colours;
  for (const std::string& choice : choices) {
    const std::size_t sign = choice.rfind('=');
    if (sign == std::string::npos) {
      throw InputError(
          "", key,
          in_quotes(choice) + " must name a layer and its colours, as in slope=inferno,0,20");
    }
    const std::string name = choice.substr(0, sign);
    const UserLayer* own = own_layer(name, mission);
    if (own == nullptr && !info_of(required_layer(name, key)).is_colour()) {
      throw InputError("", key, name + " has no colour scale");
    }
    colours[own != nullptr ? own->file : name] = colour_choice(choice.substr(sign + 1), key);
  }
  return colours;
}

std::set<Detail> details_named(const std::vector<std::string>& names, const std::string& key) {
  std::vector<std::string> known(kDetails.size());
  std::ranges::transform(kDetails, known.begin(), &DetailInfo::name);
  std::set<Detail> details;
  for (const std::string& name : names) details.insert(Detail(required_choice(name, known, key)));
  return details;
}

void name_layers(FigureSpec& spec, const LayerSettings& settings, const Mission& mission) {
  const auto name_of_own = [](const UserLayer& layer) {
    return layer.name.empty() ? layer.file : layer.name;
  };
  spec.layers.clear();
  spec.colours.clear();
  for (const auto& [layer, choice] : settings.colours) {
    const UserLayer* own = own_layer(layer, mission);
    if (choice == ColourChoice() || (own == nullptr && !layer_named(layer))) continue;
    const auto end_text = [](const std::optional<double>& end) {
      return end ? number_text(*end) : "";
    };
    spec.colours.push_back(
        (own != nullptr ? name_of_own(*own) : layer) + '=' +
        joined(
            {choice.map ? kColourMapNames.at(std::size_t(*choice.map)) : "",
             choice.low || choice.high ? end_text(choice.low) + ',' + end_text(choice.high) : ""},
            ","));
  }
  if (settings.shown == LayerSettings().shown && settings.opacities.empty() &&
      settings.hidden_user_files.empty())
    return;
  for (const LayerKind kind : settings.shown) {
    const bool is_usual = settings.opacity(kind) == info_of(kind).opacity;
    spec.layers.push_back(info_of(kind).name +
                          (is_usual ? "" : '=' + number_text(settings.opacity(kind))));
  }
  for (const UserLayer& own : mission.layers) {
    if (!settings.hidden_user_files.contains(own.file)) spec.layers.push_back(name_of_own(own));
  }
  if (spec.layers.empty()) spec.layers = {info_of(LayerKind::relief).name};
}

FigureSpec figure_as_shown(const Picture& picture) {
  const Mission& mission = *picture.scene.mission;
  FigureSpec spec = mission.figure;
  // One of the user's layers may have been removed since.
  const auto is_gone = [&](const std::string& entry) {
    const std::string name = entry.substr(0, entry.rfind('='));
    return !layer_named(name) && !own_layer(name, mission) && !own_layer(entry, mission);
  };
  std::erase_if(spec.layers, is_gone);
  std::erase_if(spec.colours, is_gone);
  for (const Detail detail : kFurtherDetails) {
    const std::string name = kDetails.at(std::size_t(detail)).name;
    if (!picture.shows(detail) || std::ranges::count(spec.show, name) > 0) continue;
    spec.show.push_back(name);
    std::erase(spec.hide, name);
  }
  FigureSpec shown;
  name_layers(shown, picture.settings, mission);
  if (!shown.layers.empty()) spec.layers = shown.layers;
  if (!shown.colours.empty()) spec.colours = shown.colours;
  if (const double elapsed_s = picture.time - time_span(picture).from; elapsed_s > 0)
    spec.elapsed_s = std::ceil(elapsed_s);
  return spec;
}

}  // namespace sunward
