// The equations of one transported quantity x, relaxed by symmetric Gauss-Seidel sweeps:
//     centre*x = known + the sum over the neighbours of link*x
// A vector's components share their links, so one sweep serves all three.

// Exactly max(x, 0), but with no branch to mispredict.
inline scalar positivePart(scalar x) { return (x + std::fabs(x))/2; }

template<class Type>
class Balance
{
    const Faces& faces_;
    scalarField links_;

public:
    scalarField linked;  // the sum of each cell's links
    Field<Type> centre, known;

    explicit Balance(const Faces& faces)
    :
        faces_(faces),
        links_(faces.across.size()),
        linked(faces.slots, Zero),
        centre(faces.slots, Zero),
        known(faces.slots, Zero)
    {}

    // Upwind convection by `mass`, and diffusion. Every face must be linked once.
    void link(const Face& face, scalar mass, scalar diffusion)
    {
        linked[face.own] += links_[face.ownLink] = diffusion + positivePart(-mass);
        linked[face.nei] += links_[face.neiLink] = diffusion + positivePart(mass);
    }

    // The same through a patch that has no cells behind it, as its boundary condition says.
    void addEdge(const fvPatchField<Type>& edge, const scalarField& mass, const scalarField& diffusivity)
    {
        const fvPatch& side = edge.patch();
        const scalarField& weights = side.weights();
        const Field<Type> ownShare(edge.valueInternalCoeffs(weights)), given(edge.valueBoundaryCoeffs(weights));
        const Field<Type> ownSlope(edge.gradientInternalCoeffs()), givenSlope(edge.gradientBoundaryCoeffs());
        const labelUList& own = side.faceCells();
        const scalarField& size = side.magSf();
        forAll(own, i)
        {
            const scalar diffusion = diffusivity[i]*size[i];
            centre[own[i]] += mass[i]*(ownShare[i] - pTraits<Type>::one) - diffusion*ownSlope[i];
            known[own[i]] += diffusion*givenSlope[i] - mass[i]*given[i];
        }
    }

    // Of the boundaries, only the coupled ones are brought up to date.
    void relax(GeometricField<Type, fvPatchField, volMesh>& field)
    {
        const label cells = field.size();
        for (label cell = 0; cell < cells; ++cell) centre[cell] = cmptDivide(pTraits<Type>::one, centre[cell]);
        const label *first = faces_.firstLink.cdata(), *across = faces_.across.cdata();
        for (label sweep = 0; sweep < 2; ++sweep)
        {
            Field<Type> x(faces_.withGhosts(field));
            auto update = [&](label cell)
            {
                Type sum = known[cell];
                for (label i = first[cell]; i < first[cell + 1]; ++i) sum += links_[i]*x[across[i]];
                x[cell] = cmptMultiply(sum, centre[cell]);
            };
            for (label cell = 0; cell < cells; ++cell) update(cell);
            for (label cell = cells - 1; cell >= 0; --cell) update(cell);
            std::copy_n(x.begin(), cells, field.primitiveFieldRef().begin());
            if (sweep == 0) Faces::exchange(field);
        }
    }
};
