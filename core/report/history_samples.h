/* The samples between two dates, joined into steps that are long enough to bound their number. */
#ifndef CORE_REPORT_HISTORY_SAMPLES_H
#define CORE_REPORT_HISTORY_SAMPLES_H

#include "core/report/history.h"

struct samples_report {
    int64_t step;            /* in milliseconds */
    sample_summaries points; /* oldest first; a step without samples has none */
    history_gaps gaps;
};

/* samples_report_free() follows in any case. */
void history_samples(struct history *history, struct date_range dates, size_t most,
                     struct samples_report *report);
void samples_report_free(struct samples_report *report);

/* As speaker_save_sample(), under the view's lock. */
bool history_sample_in_memory(const struct view *view, uint64_t *number, struct sample *sample);

#endif
