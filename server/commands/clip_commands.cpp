#include "lib/audio/file/content_hash.hpp"
#include "lib/audio/file/decoder.hpp"
#include "server/commands/commands.hpp"

namespace tactus::server {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{256} << 10;

struct Inspected {
  ClipFile file;
  audio::AudioInfo info;
};

Inspected inspect(const MediaFolder& media, const std::string& path) {
  const audio::InputFile file = media.open(path);
  audio::AudioInfo info = audio::inspectAudio(file);
  return {{path, audio::contentHash(file), file.size(), info.length()}, std::move(info)};
}

/// Spreads `length` beats evenly over the audio.
WarpMap evenWarp(Beats length, ClipSeconds duration) {
  if (length <= Beats(0)) {
    throw Error(ErrorCode::kRange,
                "a clip's length must be above 0 beats, not " + decimal(length.value));
  }
  return WarpMap().pin(Beats(0), ClipSeconds(0)).pin(length, duration);
}

void loadClip(Transaction& tx, const pb::ClipLoad& load, const MediaFolder& media) {
  checkName(load.name(), "a clip's name");
  const auto& [file, info] = tx.await(
      "inspect " + load.file(), [&media, path = load.file()] { return inspect(media, path); });
  for (const std::string& warning : info.warnings) tx.warn(warning);

  const Clip* old = tx.song().clips.find(load.name());
  Clip clip = old != nullptr ? *old : Clip();
  clip.file = file;
  if (load.has_beats()) {
    clip.warp = evenWarp(Beats(load.beats()), file.duration);
  } else if (info.beats && clip.warp == WarpMap()) {
    clip.warp = evenWarp(*info.beats, file.duration);
  }
  tx.song().clips.set(load.name(), std::move(clip));
}

void fetchChunk(Transaction& tx, const pb::ClipFetch& fetch, const MediaFolder& media) {
  for (const auto& [name, clip] : tx.song().clips) {
    if (!clip.file || clip.file->hash != fetch.hash()) continue;
    const std::uint64_t offset = std::min(fetch.offset(), clip.file->bytes);
    tx.result().mutable_chunk()->set_data(
        tx.await("read " + std::to_string(offset) + " " + fetch.hash(),
                 [&media, path = clip.file->path, offset] {
                   std::string bytes(kChunkBytes, '\0');
                   bytes.resize(media.open(path).read(offset, bytes));
                   return bytes;
                 }));
    return;
  }
  throw Error(ErrorCode::kNotFound, "no clip has a file with the hash " + quote(fetch.hash()));
}

void addClip(Transaction& tx, const pb::Named& clip) {
  if (tx.song().clips.find(clip.name()) != nullptr) {
    throw Error(ErrorCode::kExists,
                "there is already a clip " + quote(clip.name()) + "; choose another name");
  }
  tx.song().clips.set(clip.name(), Clip());
}

void removeClip(Transaction& tx, const pb::Named& clip) {
  tx.song().clip(clip.name());
  tx.song().clips.erase(clip.name());
  dropOrphans(tx.song());
}

void listClips(Transaction& tx) {
  pb::Clips& list = *tx.result().mutable_clips();
  for (const auto& [name, clip] : tx.song().clips) {
    pb::Clips::Row& row = *list.add_clips();
    row.set_name(name);
    row.set_markers(clip.warp.markers().size());
    if (!clip.file) continue;
    row.set_file(clip.file->path);
    row.set_seconds(clip.file->duration.value);
  }
}

}  // namespace

void addClipCommands(Handlers& handlers, const MediaFolder& media) {
  using pb::Command;
  handlers.on(Command::kClipAdd, addClip);
  handlers.on(Command::kClipRemove, removeClip);
  handlers.on(Command::kClipList, listClips);
  handlers.on(Command::kClipLoad,
              [&media](Transaction& tx, const pb::ClipLoad& load) { loadClip(tx, load, media); });
  handlers.on(Command::kClipFetch, [&media](Transaction& tx, const pb::ClipFetch& part) {
    fetchChunk(tx, part, media);
  });
}

}  // namespace tactus::server
