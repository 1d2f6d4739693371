#include <filesystem>

#include "server/http/page_files.hpp"
#include "server/http/routes.hpp"

namespace tactus::server::http {
namespace {

Response responseWith(const PageFile& file) {
  const Fields types{{".html", "text/html; charset=utf-8"},
                     {".js", "text/javascript; charset=utf-8"},
                     {".css", "text/css; charset=utf-8"},
                     {".svg", "image/svg+xml"},
                     {".woff2", "font/woff2"}};
  const std::string extension = std::filesystem::path(file.name).extension();
  Response response = Response::of(types.at(extension), std::string(file.bytes));
  response.headers = {{"Cache-Control", "no-cache"}, {"ETag", '"' + std::string(file.hash) + '"'}};
  return response;
}

}  // namespace

void addPageRoutes(Router& router, Right needs) {
  for (const PageFile& file : pageFiles()) {
    const auto open = [whole = responseWith(file)](const Request& request, Right) {
      if (request.header("if-none-match") != whole.headers.at("ETag")) return answerWith(whole);
      Response unchanged = whole;
      unchanged.status = Status::kNotModified;
      return answerWith(unchanged);
    };
    router.add("GET", file.name == "index.html" ? "/" : "/" + std::string(file.name),
               {needs, open});
  }
}

}  // namespace tactus::server::http
