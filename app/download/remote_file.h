#pragma once

#include <QNetworkAccessManager>
#include <QUrl>
#include <chrono>
#include <filesystem>
#include <functional>

#include "planner/core/job_control.h"
#include "planner/terrain/byte_source.h"

class QNetworkReply;

namespace sunward {

/// The server or the network failed, and what has arrived is still good.
class TransferError : public InputError {
 public:
  using InputError::InputError;
};

/// A file on a web server, read in ranges. A request that fails is repeated from where it broke
/// off, and what has arrived stays in the cache, so that a later run carries on too. It blocks its
/// thread, in a program that has a `QCoreApplication`.
class RemoteFile : public ByteSource {
 public:
  /// `first_pause` comes before the second of six tries, and doubles each time.
  RemoteFile(QUrl url, std::chrono::milliseconds first_pause, JobControl control);

  std::string address() const override { return url_.toDisplayString().toStdString(); }
  std::int64_t size() const override { return size_; }
  void prefetch(const std::vector<ByteRange>& ranges) override;
  void read(std::int64_t offset, std::span<char> bytes) override;

  /// Removes from the cache what has arrived from `url`.
  static void forget(const QUrl& url);

 private:
  /// Gets a successful reply's bytes as they come, and returns whether it wants more.
  using Receiver = std::function<bool(const QNetworkReply&, const QByteArray&)>;

  void request(ByteRange range, const Receiver& receive);
  void retrying(const std::function<void()>& attempt);
  void probe();
  void fetch(const std::vector<ByteRange>& ranges, bool reports_progress);
  void fetch_rest(ByteRange parts, const std::function<void()>& on_progress);
  std::filesystem::path part_file(std::int64_t part) const;
  std::int64_t bytes_held(std::int64_t part) const;
  std::int64_t first_missing(ByteRange range) const;
  void keep(std::int64_t offset, std::string_view bytes);

  QUrl url_;
  std::chrono::milliseconds first_pause_;
  JobControl control_;
  QNetworkAccessManager network_;
  std::int64_t size_ = 0;
  std::string version_;  ///< Parts of two versions of the file must never mix.
  std::int64_t received_bytes_ = 0;
};

}  // namespace sunward
