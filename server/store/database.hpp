#pragma once

// Just enough of SQLite.

#include <cstdint>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace tactus::server {

/// what() is SQLite's own words.
struct DatabaseFault : std::runtime_error {
  DatabaseFault(int sqliteCode, const char* text) : std::runtime_error(text), code(sqliteCode) {}
  int code;
};

class Statement {
 public:
  Statement(sqlite3* database, const std::string& sql);

  /// Fill the next `?`. Bytes must outlive the statement.
  void bind(std::int64_t value);
  void bind(double value);
  void bind(std::string_view bytes);

  /// Runs it as far as the next row. False when there are no more.
  bool step();
  std::int64_t whole(int column) const;
  double number(int column) const;
  /// Valid until the next step().
  std::string_view bytes(int column) const;

 private:
  void check(int code) const;

  sqlite3* database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
  int bound_ = 0;
};

/// For one thread at a time. Everything throws DatabaseFault.
class Database {
 public:
  /// Makes the file if there is none.
  explicit Database(const std::filesystem::path& path);

  Statement query(const std::string& sql) const { return {handle_.get(), sql}; }

  template <typename... Values>
  void run(const std::string& sql, const Values&... values) {
    Statement statement = query(sql);
    (statement.bind(values), ...);
    statement.step();
  }

  /// Commits what `writes` does, or rolls it all back.
  template <typename Writes>
  void transact(Writes writes) {
    try {
      run("BEGIN IMMEDIATE");
      writes();
      run("COMMIT");
    } catch (...) {
      rollBack();
      throw;
    }
  }

 private:
  void rollBack() noexcept;

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace tactus::server
