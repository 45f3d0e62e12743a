// Matrices that are written once and read often: in memory up to a limit, and then in a file.
#pragma once

#include "wingbeat/support/scratch_file.hpp"

#include <armadillo>
#include <functional>
#include <optional>

namespace wingbeat::internal {

/// Gives a matrix back, on any thread. It must not outlive its store.
template <class T> using Stored = std::function<std::shared_ptr<const arma::Mat<T>>()>;

class Store {
  public:
    Store(double memory, std::filesystem::path directory)
        : room_(memory), directory_(std::move(directory)) {}
    Store(const Store&) = delete;
    Store& operator=(const Store&) = delete;

    template <class T> Stored<T> put(arma::Mat<T> matrix) {
        const std::size_t bytes = matrix.n_elem * sizeof(T);
        if (static_cast<double>(bytes) <= room_) {
            room_ -= static_cast<double>(bytes);
            const std::shared_ptr<const arma::Mat<T>> kept(new arma::Mat<T>(std::move(matrix)),
                                                           [this, bytes](const arma::Mat<T>* done) {
                                                               room_ += static_cast<double>(bytes);
                                                               delete done;
                                                           });
            return [kept] { return std::shared_ptr(kept); };
        }
        if (!file_) {
            file_.emplace(directory_, "records");
        }
        file_->write(file_size_, matrix.memptr(), bytes);
        return [this, bytes, size = arma::size(matrix),
                place = std::exchange(file_size_, file_size_ + bytes)] {
            auto copy = std::make_shared<arma::Mat<T>>(size, arma::fill::none);
            file_->read(place, copy->memptr(), bytes);
            return copy;
        };
    }

  private:
    double room_;
    std::filesystem::path directory_;
    std::optional<ScratchFile> file_;
    std::size_t file_size_ = 0;
};

} // namespace wingbeat::internal
