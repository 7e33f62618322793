// The installed library, as a C++ program uses it.

#include <fht.h>
#include <wht.h>

#include <memory>
#include <vector>

template <typename T> static bool overloads_work() {
  std::vector<T> x{1, 2, 3, 4}, y(4);
  return fht(x.data(), y.data(), 2) == 0 && fht(x.data(), 2) == 0 && x == y &&
         y == std::vector<T>{10, -2, -4, 0};
}

static bool a_plan_works() {
  wht_options options{};
  options.ordering = WHT_ORDERING_SEQUENCY;
  wht_plan *raw = nullptr;
  if (wht_plan_new(WHT_TYPE_I32, 4, &options, &raw) != WHT_STATUS_OK) return false;
  const std::unique_ptr<wht_plan, decltype(&wht_plan_free)> plan(raw, wht_plan_free);
  std::vector<int32_t> x{1, 2, 3, 4};
  return wht_forward(plan.get(), x.data(), x.data(), 1) == WHT_STATUS_OK &&
         x == std::vector<int32_t>{10, -4, 0, -2};
}

int main() { return overloads_work<float>() && overloads_work<double>() && a_plan_works() ? 0 : 1; }
