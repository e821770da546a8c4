#include "app/download/remote_file.h"

#include <fmt/core.h>

#include <QEventLoop>
#include <QFile>
#include <QNetworkReply>
#include <QRegularExpression>
#include <QTimer>
#include <algorithm>
#include <memory>
#include <set>
#include <thread>

#include "planner/core/sha256.h"
#include "planner/core/user_folders.h"

namespace sunward {
namespace {

// Each part has a file in the cache, which is as long as what has arrived of it.
constexpr std::int64_t kPartBytes = 128 * 1024;
constexpr std::int64_t kProbeBytes = 512;
// From a server that knows no ranges.
constexpr std::int64_t kMostBytesTakenWhole = 50'000'000;
constexpr int kMostTries = 6;
constexpr int kStallTimeoutMs = 180'000;
constexpr std::chrono::milliseconds kCancelInterval{50};
constexpr const char* kWrongPart = "the server did not send the part that was asked for";

/// A failure that another try may not meet.
struct Setback {
  std::string cause;
};

std::string short_hash(const std::string& text) {
  return Sha256().add(text).finish().substr(0, 24);
}

std::filesystem::path parts_folder(const QUrl& url) {
  return user_cache_folder() / "downloads" / short_hash(url.toString().toStdString());
}

int status_of(const QNetworkReply& reply) {
  return reply.attribute(QNetworkRequest::HttpStatusCodeAttribute).toInt();
}

struct ServedRange {
  std::int64_t begin = -1;  ///< -1 if the reply is no range.
  std::int64_t file_bytes = 0;
};

ServedRange served_range(const QNetworkReply& reply) {
  static const QRegularExpression kForm(R"(^bytes (\d{1,12})-\d+/(\d{1,12})$)");
  const QRegularExpressionMatch match = kForm.match(reply.rawHeader("Content-Range"));
  if (status_of(reply) != 206 || !match.hasMatch()) return {};
  return {match.captured(1).toLongLong(), match.captured(2).toLongLong()};
}

std::string version_of(const QNetworkReply& reply) {
  return short_hash(fmt::format("{} {} {}", served_range(reply).file_bytes,
                                reply.rawHeader("ETag").toStdString(),
                                reply.rawHeader("Last-Modified").toStdString()));
}

bool is_web_page(const QByteArray& start) {
  const QByteArray text = start.left(kProbeBytes).toLower();
  return text.contains("<html") || text.contains("<!doctype html");
}

}  // namespace

RemoteFile::RemoteFile(QUrl url, std::chrono::milliseconds first_pause, JobControl control)
    : url_(std::move(url)), first_pause_(first_pause), control_(std::move(control)) {
  retrying([this] { probe(); });
}

void RemoteFile::forget(const QUrl& url) {
  std::error_code ignored;
  std::filesystem::remove_all(parts_folder(url), ignored);
}

void RemoteFile::request(ByteRange range, const Receiver& receive) {
  QNetworkRequest asked(url_);
  asked.setTransferTimeout(kStallTimeoutMs);
  asked.setRawHeader("Range", fmt::format("bytes={}-{}", range.begin, range.end - 1).c_str());
  asked.setRawHeader("Accept-Encoding", "identity");
  const std::unique_ptr<QNetworkReply> reply(network_.get(asked));
  // Waking up here, and not working in slots, keeps exceptions out of Qt.
  QEventLoop events;
  QTimer ticks;
  QObject::connect(reply.get(), &QNetworkReply::readyRead, &events, &QEventLoop::quit);
  QObject::connect(reply.get(), &QNetworkReply::finished, &events, &QEventLoop::quit);
  QObject::connect(&ticks, &QTimer::timeout, &events, &QEventLoop::quit);
  ticks.start(kCancelInterval);
  do {
    events.exec();
    control_.throw_if_cancelled();
    const QByteArray bytes = reply->isOpen() ? reply->readAll() : QByteArray();
    if (status_of(*reply) / 100 == 2 && !bytes.isEmpty() && !receive(*reply, bytes)) return;
  } while (!reply->isFinished());

  const int status = status_of(*reply);
  if (status >= 400) {
    const std::string answer = fmt::format(
        "the server answered {} {}", status,
        reply->attribute(QNetworkRequest::HttpReasonPhraseAttribute).toString().toStdString());
    if (status >= 500 || status == 408 || status == 429) throw Setback{answer};
    throw TransferError(address(), "", answer + '.');
  }
  if (reply->error() == QNetworkReply::OperationCanceledError)
    throw Setback{"the server stopped answering"};
  if (reply->error() != QNetworkReply::NoError) throw Setback{reply->errorString().toStdString()};
}

// Only tries that bring nothing new count, so a bad line is slow but gets there.
void RemoteFile::retrying(const std::function<void()>& attempt) {
  for (int failures = 0;;) {
    const std::int64_t received_before = received_bytes_;
    try {
      return attempt();
    } catch (const Setback& setback) {
      if (received_bytes_ > received_before) {
        failures = 0;
        continue;
      }
      if (++failures == kMostTries) {
        throw TransferError(address(), "",
                            fmt::format("it could not be taken in {} tries: {}. What has arrived "
                                        "is kept, and another try carries on from there.",
                                        kMostTries, setback.cause));
      }
      const std::string stage = fmt::format("Trying again ({})", setback.cause);
      for (auto left = first_pause_ * (1 << (failures - 1)); left.count() > 0;
           left -= kCancelInterval) {
        control_.report(stage, double(failures) / kMostTries);
        std::this_thread::sleep_for(std::min(left, kCancelInterval));
      }
    }
  }
}

// Learns the size and the version. A server that knows no ranges answers with the whole file.
void RemoteFile::probe() {
  QByteArray body;
  ServedRange range;
  const std::string stage = "Downloading " + url_.fileName().toStdString();
  control_.report(stage, 0);
  request({0, kProbeBytes}, [&](const QNetworkReply& reply, const QByteArray& bytes) {
    body += bytes;
    if (is_web_page(body)) {
      throw TransferError(address(), "",
                          "the server sent a web page in place of the file. The file may have "
                          "moved, or the network may want you to sign in.");
    }
    range = served_range(reply);
    version_ = version_of(reply);
    if (range.begin == 0) return body.size() <= kProbeBytes;
    if (status_of(reply) != 200) throw Setback{kWrongPart};
    const std::int64_t promised = reply.header(QNetworkRequest::ContentLengthHeader).toLongLong();
    if (std::max<std::int64_t>(promised, body.size()) > kMostBytesTakenWhole) {
      throw TransferError(address(), "",
                          "the server cannot send a part of the file, and the whole is too large. "
                          "Use a server that answers range requests.");
    }
    if (promised > 0) control_.report(stage, double(body.size()) / double(promised));
    return true;
  });
  if (body.isEmpty()) throw Setback{"the server sent nothing"};
  size_ = range.begin == 0 ? range.file_bytes : body.size();
  if (range.begin != 0 || !exists(part_file(0).parent_path())) forget(url_);
  std::filesystem::create_directories(part_file(0).parent_path());
  keep(0, {body.data(), std::size_t(std::min<std::int64_t>(body.size(), size_))});
}

void RemoteFile::prefetch(const std::vector<ByteRange>& ranges) {
  fetch(ranges, true);
}

void RemoteFile::fetch(const std::vector<ByteRange>& ranges, bool reports_progress) {
  std::set<std::int64_t> parts;
  for (const ByteRange& range : ranges) {
    for (auto part = range.begin / kPartBytes; part * kPartBytes < range.end; ++part)
      parts.insert(part);
  }
  std::vector<ByteRange> runs;
  std::int64_t all_bytes = 0;
  std::int64_t held_before = -received_bytes_;
  for (const std::int64_t part : parts) {
    const ByteRange range{part * kPartBytes, std::min(size_, (part + 1) * kPartBytes)};
    const std::int64_t held = bytes_held(part);
    all_bytes += range.end - range.begin;
    held_before += held;
    if (range.begin + held >= range.end) continue;
    if (!runs.empty() && runs.back().end == range.begin && held == 0) {
      runs.back().end = range.end;
    } else {
      runs.push_back(range);
    }
  }
  const std::string stage = fmt::format("Downloading {:.1f} MB of {}", double(all_bytes) / 1e6,
                                        url_.fileName().toStdString());
  const auto report = [&] {
    if (reports_progress)
      control_.report(stage, double(held_before + received_bytes_) / double(all_bytes));
  };
  for (const ByteRange& run : runs) retrying([&] { fetch_rest(run, report); });
}

void RemoteFile::fetch_rest(ByteRange parts, const std::function<void()>& on_progress) {
  const std::int64_t begin = first_missing(parts);
  std::int64_t offset = begin;
  if (offset == parts.end) return;
  request({begin, parts.end}, [&](const QNetworkReply& reply, const QByteArray& bytes) {
    if (served_range(reply).begin != begin) throw Setback{kWrongPart};
    if (version_of(reply) != version_)
      throw InputError(address(), "", "it changed on the server while it was read. Try again.");
    const std::int64_t wanted = std::min<std::int64_t>(bytes.size(), parts.end - offset);
    keep(offset, {bytes.data(), std::size_t(wanted)});
    offset += wanted;
    received_bytes_ += wanted;
    on_progress();
    return wanted == bytes.size();
  });
  if (offset < parts.end) throw Setback{"the server sent too little"};
}

std::filesystem::path RemoteFile::part_file(std::int64_t part) const {
  return parts_folder(url_) / version_ / std::to_string(part);
}

std::int64_t RemoteFile::bytes_held(std::int64_t part) const {
  return QFile(part_file(part)).size();
}

std::int64_t RemoteFile::first_missing(ByteRange range) const {
  for (std::int64_t start = range.begin; start < range.end; start += kPartBytes) {
    const std::int64_t held = bytes_held(start / kPartBytes);
    if (held < kPartBytes) return std::min(range.end, start + held);
  }
  return range.end;
}

// Bytes go to their own place, so that two programs that fetch one file do no harm.
void RemoteFile::keep(std::int64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const std::int64_t within = offset % kPartBytes;
    const std::int64_t count = std::min<std::int64_t>(std::ssize(bytes), kPartBytes - within);
    QFile part(part_file(offset / kPartBytes));
    if (part.size() < within) throw Setback{"the cache was emptied"};
    if (!part.open(QFile::ReadWrite | QFile::Unbuffered) || !part.seek(within) ||
        part.write(bytes.data(), count) != count) {
      throw TransferError(part.fileName().toStdString(), "",
                          "cannot be written: " + part.errorString().toStdString() + '.');
    }
    offset += count;
    bytes.remove_prefix(count);
  }
}

void RemoteFile::read(std::int64_t offset, std::span<char> bytes) {
  fetch({{offset, offset + std::ssize(bytes)}}, false);
  while (!bytes.empty()) {
    const std::int64_t within = offset % kPartBytes;
    const std::int64_t count = std::min<std::int64_t>(std::ssize(bytes), kPartBytes - within);
    QFile part(part_file(offset / kPartBytes));
    if (!part.open(QFile::ReadOnly) || !part.seek(within) ||
        part.read(bytes.data(), count) != count) {
      throw InputError(part.fileName().toStdString(), "", "cannot be read back. Try again.");
    }
    offset += count;
    bytes = bytes.subspan(count);
  }
}

}  // namespace sunward
