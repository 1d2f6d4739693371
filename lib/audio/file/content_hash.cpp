#include "lib/audio/file/content_hash.hpp"

#include <array>
#include <memory>
#include <vector>

#include <openssl/evp.h>
#include <openssl/sha.h>
#include <tactus/error.hpp>

namespace tactus::audio {
namespace {

constexpr std::string_view kHexDigits = "0123456789abcdef";
constexpr std::size_t kChunkBytes = 1 << 16;

void require(int succeeded) {
  if (succeeded != 1) {
    throw Error(ErrorCode::kUnavailable, "OpenSSL cannot compute SHA-256; check its configuration");
  }
}

}  // namespace

std::string contentHash(const InputFile& file) {
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context(EVP_MD_CTX_new(),
                                                                        EVP_MD_CTX_free);
  require(EVP_DigestInit_ex(context.get(), EVP_sha256(), nullptr));
  std::vector<char> chunk(kChunkBytes);
  for (std::uint64_t offset = 0;;) {
    const std::size_t count = file.read(offset, chunk);
    if (count == 0) break;
    require(EVP_DigestUpdate(context.get(), chunk.data(), count));
    offset += count;
  }
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  require(EVP_DigestFinal_ex(context.get(), digest.data(), nullptr));

  std::string hex;
  for (const unsigned char byte : digest) hex += {kHexDigits[byte / 16], kHexDigits[byte % 16]};
  return hex;
}

bool isContentHash(std::string_view text) {
  return text.size() == 2 * std::size_t{SHA256_DIGEST_LENGTH} &&
         text.find_first_not_of(kHexDigits) == std::string_view::npos;
}

}  // namespace tactus::audio
