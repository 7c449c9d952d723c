// ---- 6 x 6 matrices, stored by columns ----

#include "grid.h"

// A vector may reach this far past a column's end. What lies there must be a double, and is
// ignored.
#define OVERHANG 2

INLINE void add_product(const double *matrix, const double *vector, double *sum)
{
    UNROLL for (int first = 0; first < 6; first += WIDE)
    {
        wide product = load_wide(matrix + first) * vector[0];
        UNROLL for (int k = 1; k < 6; k++) product += load_wide(matrix + 6 * k + first) * vector[k];
        store_wide(sum + first, load_wide(sum + first) + product);
    }
}

// Replaces each of `count` columns by its product with the matrix.
APART void transform(const double *matrix, double *columns, int count)
{
    EACH(n, count) {
        double product[6 + OVERHANG] = {0};
        add_product(matrix, columns + 6 * n, product);
        memcpy(columns + 6 * n, product, 6 * sizeof(double));
    }
}

// Gauss-Jordan without pivoting, which the matrix's positive definite symmetric part allows.
APART void invert(double *matrix)
{
    EACH(pivot, 6) {
        const double scale = 1 / matrix[7 * pivot];
        matrix[7 * pivot] = 1;
        EACH(k, 6) matrix[6 * pivot + k] *= scale;
        EACH(row, 6) {
            if (row == pivot)
                continue;
            const double factor = matrix[6 * row + pivot];
            matrix[6 * row + pivot] = 0;
            EACH(k, 6) matrix[6 * row + k] -= factor * matrix[6 * pivot + k];
        }
    }
}

// The inverse for the components that are not prescribed, and 0 for the others.
INLINE void invert_where_free(double *matrix, const double *prescribed)
{
    EACH(row, 6)
        if (prescribed[row]) {
            EACH(k, 6) matrix[6 * row + k] = matrix[6 * k + row] = 0;
            matrix[7 * row] = 1;
        }
    invert(matrix);
    EACH(row, 6)
        if (prescribed[row])
            matrix[7 * row] = 0;
}
