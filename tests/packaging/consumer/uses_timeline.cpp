#include <tactus/tempo_map.hpp>

int main() { return tactus::TempoMap(60).secondsAt(tactus::Beats(4)).value == 4 ? 0 : 1; }
