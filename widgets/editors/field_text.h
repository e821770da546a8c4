#pragma once

#include <QString>

#include "planner/mission/key.h"
#include "planner/mission/mission.h"

// A mission's values as the user reads and types them, whatever the locale. Every reader throws
// `InputError`.
namespace sunward {

QString quantity_text(double value, ShownUnit unit = {});
/// The unit's name may follow the number.
double read_quantity(const QString& text, ShownUnit unit = {});

QString time_field_text(UnixTime time);
UnixTime read_time(const QString& text);

/// "84.6700° S, 48.7000° W".
QString lat_lon_text(LatLon place, int decimals = 5);
/// Two plain numbers are a latitude and a longitude.
LatLon read_lat_lon(const QString& text);

/// In the form in which it is kept, and exact.
QString position_text(const Position& position);
Position read_position(const QString& text);

QString numbers_text(const std::vector<double>& numbers);
std::vector<double> read_numbers(const QString& text);

QString bounds_text(const MapBounds& bounds);
MapBounds read_bounds(const QString& text);

/// In words, on one line.
QString outages_text(const std::vector<Outage>& outages);

/// Tables have a line for each row, with tabs between the columns.
QString table_text(const SlopeTable& table);
QString table_text(const std::vector<Outage>& outages);
QString table_text(const std::vector<GroundStation>& stations);
QString table_text(const Area& corners);
QString table_text(const std::vector<std::string>& files);
void read_table(const QString& text, SlopeTable& table);
void read_table(const QString& text, std::vector<Outage>& outages);
void read_table(const QString& text, std::vector<GroundStation>& stations);
void read_table(const QString& text, Area& corners);
void read_table(const QString& text, std::vector<std::string>& files);

}  // namespace sunward
