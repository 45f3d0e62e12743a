// Lists and text: what the standard library of C++20 leaves to loops.
#pragma once

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/ranges.h>
#include <functional>
#include <numeric>
#include <optional>
#include <vector>

namespace wingbeat::fields {

using internal::reject, internal::require;
using std::ranges::all_of, std::ranges::any_of, std::ranges::none_of, std::ranges::for_each;

using Names = std::vector<std::string>;

/// Of the first whose key is `value`. With a test as the key, `true` finds the first that passes.
template <class Key = std::identity>
std::optional<std::size_t> index_of(const auto& list, const auto& value, Key key = {}) {
    const auto found = std::ranges::find(list, value, key);
    return found == list.end() ? std::nullopt : std::optional(found - list.begin());
}

/// Likewise. Null if there is none.
auto* find_in(auto& list, const auto& value, const auto& key) {
    const auto found = std::ranges::find(list, value, key);
    return found == list.end() ? nullptr : &*found;
}

template <class Key = std::identity>
bool contains(const auto& list, const auto& value, Key key = {}) {
    return std::ranges::find(list, value, key) != list.end();
}

auto mapped(const auto& list, auto map) {
    std::vector<std::decay_t<decltype(std::invoke(map, *list.begin()))>> results;
    std::ranges::transform(list, std::back_inserter(results), map);
    return results;
}

template <class List> List filtered(const List& list, auto test) {
    List passing;
    std::ranges::copy_if(list, std::back_inserter(passing), test);
    return passing;
}

template <class List, class More = List> void append(List& list, const More& more) {
    list.insert(list.end(), more.begin(), more.end());
}

template <class Item> void add_once(std::vector<Item>& list, const Item& item) {
    if (!contains(list, item)) {
        list.push_back(item);
    }
}

/// 0, 1 and so on.
template <class Number = std::size_t> std::vector<Number> counting(std::size_t count) {
    std::vector<Number> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

constexpr auto is_nan = [](double value) { return std::isnan(value); };
constexpr auto is_number = [](double value) { return std::isfinite(value); };

inline std::string joined(const Names& names, std::string_view separator = ",") {
    return fmt::to_string(fmt::join(names, separator));
}

/// For a message: the first few, and how many more there are.
std::string listed(const Names& names);

/// None is empty. They refer to `text`.
std::vector<std::string_view> words_of(std::string_view text,
                                       std::string_view separators = " \t\n");

std::string_view trimmed(std::string_view text, std::string_view margin = " \t\r\f\x1a");

std::string lower_case(std::string text);

/// False outside the text.
inline bool is_alnum_at(std::string_view text, std::size_t at) {
    return at < text.size() && std::isalnum(static_cast<unsigned char>(text[at])) != 0;
}

/// Whether the name, in lower case, fits one of these shell patterns, which spaces separate.
bool is_like(const std::string& name, std::string_view patterns);

} // namespace wingbeat::fields
