#include "wingbeat/linalg/arnoldi_process.hpp"

namespace wingbeat::internal {

ArnoldiProcess::ArnoldiProcess(Basis basis, arma::mat start, std::size_t block, RandomStream stream)
    : basis_(std::move(basis)), block_(block), stream_(stream) {
    basis_.extend(start);
    start.reset();
    basis_.fill_to(block_, stream_);
    hessenberg_.zeros(basis_.size(), 0);
}

void ArnoldiProcess::advance_to(std::size_t wanted, const BlockMap& apply) {
    const std::size_t total = basis_.space().total;
    std::size_t done = dimension();
    wanted = std::clamp(wanted, done, total);
    hessenberg_.resize(std::min(wanted + block_, total), wanted);

    arma::mat vectors;
    bool at_hand = false; // Whether extend() has left the next block in `vectors`.
    while (done < wanted) {
        const std::size_t width = std::min(block_, wanted - done);
        if (!at_hand || width != vectors.n_cols) {
            basis_.copy_columns(done, width, vectors);
        }
        vectors = apply(std::move(vectors));
        const std::size_t before = basis_.size();
        const arma::mat coefficients = basis_.extend(vectors);
        hessenberg_.submat(0, done, arma::size(coefficients)) = coefficients;
        done += width;
        at_hand = before == done && basis_.size() == done + width;
        basis_.fill_to(done + block_, stream_);
    }
}

void ArnoldiProcess::restart(const arma::mat& vectors) {
    const std::size_t last = basis_.size() - dimension();
    arma::mat rotation(basis_.size(), vectors.n_cols + last);
    rotation.submat(0, 0, arma::size(vectors)) = vectors;
    rotation.tail_cols(last) = arma::join_cols(arma::mat(dimension(), last), arma::eye(last, last));
    basis_.rotate(rotation);
    hessenberg_ = rotation.t() * hessenberg_ * vectors;
    stream_ = stream_.split(0); // The same sizes come again, and must not draw the same vectors.
}

} // namespace wingbeat::internal
