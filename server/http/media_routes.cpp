#include <set>

#include <nlohmann/json.hpp>

#include "lib/song/names.hpp"
#include "server/http/routes.hpp"
#include "server/http/upload.hpp"

namespace tactus::server::http {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kMaxUploadBytes = std::uint64_t{512} << 20;
/// The media folder may be a home folder, or the root.
constexpr std::size_t kMaxListedFiles = 10'000;
constexpr std::size_t kMaxVisitedEntries = 100'000;

bool opens(const MediaFolder& media, const std::string& name) {
  try {
    media.open(name);
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Leaves out what is hidden, and links that lead outside.
std::set<std::string> soundFilesIn(const MediaFolder& media) {
  std::set<std::string> names;
  std::error_code fault;
  fs::recursive_directory_iterator entry(media.root(),
                                         fs::directory_options::skip_permission_denied, fault);
  for (std::size_t visited = 0; !fault && entry != fs::end(entry); entry.increment(fault)) {
    if (++visited > kMaxVisitedEntries || names.size() == kMaxListedFiles) break;
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
      continue;
    }
    std::string name = entry->path().lexically_relative(media.root());
    if (isSoundFileName(name) && opens(media, name)) names.insert(std::move(name));
  }
  return names;
}

/// A file's name need not be UTF-8.
Response responseOf(const nlohmann::json& json, Status status = Status::kOk) {
  const std::string text = json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  return Response::of(kJsonType, text + "\n", status);
}

Response listing(const MediaFolder& media) {
  return responseOf({{"files", soundFilesIn(media)}, {"upload_limit_bytes", kMaxUploadBytes}});
}

Response stored(Upload& upload) {
  return responseOf({{"file", upload.finish()}}, Status::kCreated);
}

}  // namespace

void addMediaRoutes(Router& router, Scheduler& workers, const MediaFolder& media) {
  const auto list = [&](const Request&, Right) {
    return router.onWorker(workers, [&media] { return listing(media); });
  };
  const auto add = [&](const Request& request, Right) {
    const auto upload = std::make_shared<Upload>(media.root(), request.text("name"));
    Exchange exchange = router.onWorker(workers, [upload] { return stored(*upload); });
    exchange.take = [upload](std::string_view part) { upload->append(part); };
    exchange.bodyLimit = kMaxUploadBytes;
    return exchange;
  };
  // Files that are not in the song are no business of those who only follow it.
  router.add("GET", "/api/media", {Right::kEdit, list});
  router.add("POST", "/api/media", {Right::kEdit, add});
}

}  // namespace tactus::server::http
