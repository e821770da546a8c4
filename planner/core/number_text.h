#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "planner/core/coordinates.h"

// Numbers and coordinates as people type them. Nothing here depends on the locale. Each `parse_`
// throws `InputError`, whose message quotes the text and leaves the file and key to the caller.
namespace sunward {

/// What is known of a text's decimal mark. `either` reads 0.5 and 0,5, and refuses 1,234.
/// `doubtful` refuses 1.234 as well.
enum class DecimalMark { either, point, comma, doubtful };

/// A finite number, perhaps with thousands separators or a typographic minus.
double parse_number(std::string_view text, DecimalMark mark = DecimalMark::either);

/// The value as a number, if it is one and nothing else.
std::optional<double> plain_number(std::string_view value);

/// The mark that this number must be using, or `either`.
DecimalMark decimal_mark_of(std::string_view text);

/// `-84.67`, `84.67 S`, `84° 40′ 12″ S`.
double parse_latitude(std::string_view text);

/// `311.3`, `-48.7`, `48.7 W`; east positive, in the range in which it was written.
double parse_longitude(std::string_view text);

/// `-98760, 111240` is in map metres. `84.67 S, 48.7 W`, `-84.67°, 311.3°` and
/// `lat -84.67 lon 311.3` are latitude and longitude.
Position parse_position(std::string_view text);

/// The shortest text that reads back as exactly `value`, without an exponent where that is short.
std::string number_text(double value);

}  // namespace sunward
