/* From a pack's record to its rows. Equals the core's model1_block, model2_block and add_rows. */

INLINE real channel_decorrelation(const pack *p) {
    const matrix right = load_right(p);
    const matrix wrong = load_wrong(p);
    outcome one = {ZERO, ZERO};
    real wrong_then_right = ZERO;
    EACH (i) {
        const real start = AT(p->record, AT_STATIONARY + i);
        one.survives += start * matrix_row_sum(&right, i);
        one.fails += start * matrix_row_sum(&wrong, i);
        EACH (j)
            wrong_then_right += start * wrong.at[i][j] * matrix_row_sum(&right, j);
    }
    const real variance = one.survives * one.fails;
    const mask underflows =
        one.fails > 0 && one.fails < sqrt(LEAST_ERROR_FLOW) && wrong_then_right < LEAST_ERROR_FLOW;
    const real found = variance > 0 ? wrong_then_right / variance : ONE;
    return p->fail[0] > 0 ? (underflows ? (real)NAN : found) : found;
}

OUTLINE outcome exact_packet(int blocks, const pack *p) {
    table spare = p->work;
    const table moves = take(&spare, STATES * (STATES + 1));
    copy(moves, block_of(p).at, STATES * (STATES + 1));
    return absorbing_outcome(moves, FROM(p->record, AT_STATIONARY), STATES, blocks, spare);
}

INLINE outcome exact_block(const pack *p) {
    outcome block = {ZERO, ZERO};
    EACH (i) {
        const real start = AT(p->record, AT_STATIONARY + i);
        EACH (j)
            block.survives += start * ENTRY(block_of(p), i, j);
        block.fails += start * ENTRY(block_of(p), i, STATES);
    }
    return block;
}

INLINE outcome block_outcome(int rule, const pack *p) {
    const outcome word = load_outcome(p->record, AT_CODEWORD);
    if (rule == RULE_EXACT)
        return exact_block(p);
    if (rule != RULE_MODEL1 && rule != RULE_MODEL2 && rule != RULE_MODEL3)
        return (outcome){(real)NAN, (real)NAN};
    if (p->depth == 1)
        return word;
    if (rule == RULE_MODEL3)
        return load_outcome(p->record, AT_MODEL3);
    outcome next = load_outcome(p->record, AT_PAIR);
    if (rule == RULE_MODEL1) {
        const real first_decodes = next.survives + next.fails;
        next.survives = first_decodes == 0 ? ZERO : next.survives / first_decodes;
        next.fails = first_decodes == 0 ? ONE : next.fails / first_decodes;
    } else {
        const real decorrelation = channel_decorrelation(p);
        next.survives = at_least_zero(word.survives + (1 - decorrelation) * word.fails);
        next.fails = at_most_one(decorrelation * word.fails);
    }
    return outcome_both(word, outcome_repeated(next, p->depth - 1));
}

INLINE real result_value(int result, outcome block, outcome packet, const pack *p) {
    switch (result) {
    case COLUMN_p_codeword:
        return AT(p->record, AT_CODEWORD + 1);
    case COLUMN_p_block:
        return block.fails;
    case COLUMN_p_packet:
    case COLUMN_p_packet_low:
    case COLUMN_p_packet_high:
        return packet.fails;
    case COLUMN_residual:
        return AT(p->record, AT_RESIDUAL);
    case COLUMN_throughput:
        return packet.survives * ((double)p->job->k / p->job->n);
    case COLUMN_p_pair:
        return AT(p->record, AT_CODEWORD + 1) + AT(p->record, AT_PAIR + 1);
    case COLUMN_flr: /* past 1 it goes to the core, which mixes the segments before it cuts off */
        return AT(p->record, AT_CODEWORD + 1) * ((1 + 8.0 * p->depth) / 8);
    case COLUMN_span:
        return (real)((double)p->job->n * p->depth * p->job->symbol_bits);
    case COLUMN_delay:
        return (real)(2.0 * p->job->n * p->depth * p->job->symbol_bits / p->job->symbol_rate);
    default: /* a column with no kernel, which the core then computes */
        return (real)NAN;
    }
}

INLINE void write_rows(const pack *p) {
    const launch *job = p->job;
    LOOP (int m = 0; m < job->models; m++) {
        const outcome block = block_outcome(job->rule[m], p);
        const bool exact = job->rule[m] == RULE_EXACT;
        LOOP (int size = 0; size < job->sizes; size++) {
            int blocks = (int)p->numbers[job->sizes_at + size];
            if (job->size_in_codewords)
                blocks /= p->depth;
            const outcome packet =
                exact && blocks > 1 ? exact_packet(blocks, p) : outcome_repeated(block, blocks);
            LOOP (int i = 0; i < job->results; i++)
                store_result(p, i, size * job->models + m,
                             result_value(job->result[i], block, packet, p), !job->of_design[i]);
        }
    }
}

PACK_KERNEL(packet, write_rows(p))
