#include "app/download/terrain_download.h"

#include <fmt/core.h>

#include <QDir>
#include <QFile>
#include <cmath>
#include <memory>

#include "app/download/remote_file.h"
#include "planner/core/user_folders.h"
#include "planner/gis/terrain_install.h"

namespace sunward {
namespace {

class LocalCopy : public ByteSource {
 public:
  explicit LocalCopy(const QString& name) : file_(name) {
    if (!file_.open(QFile::ReadOnly)) refuse();
  }

  std::string address() const final { return file_.fileName().toStdString(); }
  std::int64_t size() const override { return file_.size(); }
  void prefetch(const std::vector<ByteRange>& /*ranges*/) override {}
  void read(std::int64_t offset, std::span<char> bytes) override {
    if (!file_.seek(offset) || file_.read(bytes.data(), std::ssize(bytes)) != std::ssize(bytes))
      refuse();
  }

 private:
  [[noreturn]] void refuse() const {
    throw InputError(address(), "", "cannot be read: " + file_.errorString().toStdString() + '.');
  }

  QFile file_;
};

std::unique_ptr<ByteSource> open_url(const QUrl& url, const TerrainSource& source,
                                     const JobControl& control) {
  if (url.isLocalFile()) return std::make_unique<LocalCopy>(url.toLocalFile());
  if (url.scheme() != "http" && url.scheme() != "https") {
    throw InputError(url.toDisplayString().toStdString(), "",
                     "the address must begin with https:// or http://, or name a local copy.");
  }
  return std::make_unique<RemoteFile>(url, source.first_pause, control);
}

double whole_megabytes(const TerrainFile& file) {
  return std::max(1.0, std::round(file.download_bytes() / 1e6));
}

}  // namespace

QUrl typed_url(const QString& text) {
  return QUrl::fromUserInput(text, QDir::currentPath(), QUrl::AssumeLocalFile);
}

TerrainSource TerrainSource::mirror(const QString& address) {
  TerrainSource source{.folder = typed_url(address)};
  if (!source.folder.path().endsWith('/')) source.folder.setPath(source.folder.path() + '/');
  source.image = source.folder.resolved(QUrl(kSouthImageName));
  return source;
}

TerrainSource TerrainSource::usual() {
  const QString address = qEnvironmentVariable("SUNWARD_MIRROR");
  return address.isEmpty() ? TerrainSource() : mirror(address);
}

QUrl TerrainSource::url_of(const TerrainFile& file) const {
  if (file.name == kSouthWideMapName) return image;
  return folder.resolved(QUrl(QString::fromStdString(std::string(file.raster().path))));
}

std::string download_offer(const std::vector<TerrainFile>& files, const TerrainSource& source) {
  std::string text;
  double all_mb = 0;
  for (const TerrainFile& file : files) {
    all_mb += whole_megabytes(file);
    text += fmt::format("{}: {}\n    {:.0f} MB from {}\n", file.name, file.description(),
                        whole_megabytes(file),
                        source.url_of(file).toDisplayString(QUrl::PreferLocalFile).toStdString());
  }
  return text + fmt::format("That is about {:.0f} MB of NASA's LOLA terrain, to be kept in {}.",
                            all_mb, user_data_folder().string());
}

std::vector<std::string> download_terrain(const std::vector<TerrainFile>& files,
                                          const TerrainSource& source,
                                          const std::filesystem::path& mission_file,
                                          const JobControl& control) {
  std::vector<std::string> warnings;
  for (const TerrainFile& file : files) {
    const QUrl url = source.url_of(file);
    try {
      const std::unique_ptr<ByteSource> bytes = open_url(url, source, control);
      const std::vector<std::string> found =
          file.name == kSouthWideMapName ? install_south_image(*bytes, source.sha256, control)
                                         : install_terrain(file, *bytes, mission_file, control);
      warnings.insert(warnings.end(), found.begin(), found.end());
    } catch (const TransferError&) {
      throw;
    } catch (const InputError&) {
      // Bytes that failed a check would fail it again.
      RemoteFile::forget(url);
      throw;
    }
    RemoteFile::forget(url);
  }
  return warnings;
}

}  // namespace sunward
