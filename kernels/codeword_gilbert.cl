/* One codeword on the binary Gilbert channel, for a hard decoder with 2t < n. Equals codeword.cl's
 * find_codeword, but that the survival is 1 minus the failure, so its error is absolute. */

INLINE void find_gilbert_codeword(const pack *p) {
    const matrix others = load_others(p), move = load_move(p);
    const matrix far = stochastic_product(&others, &move);
    const real fails = gilbert_beyond(&far, p);
    store_outcome(p->record, AT_CODEWORD, (outcome){at_least_zero(1 - fails), fails});
}

PACK_KERNEL(codeword_gilbert, find_gilbert_codeword(p))
